"""The flat model: numbered variables, and functions of them in a normal form."""
