"""The flat form of a model: numbered variables, and functions of them in a normal form."""
