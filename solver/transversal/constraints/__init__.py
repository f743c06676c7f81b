"""The named constraints. Each file holds one: its meaning, its lowering and its function."""
