"""The named constraints. Each file holds all that Python knows of one."""
