"""Decides whether each declared symmetry is a true one."""
