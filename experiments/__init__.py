"""The papers' tables, and benchmarks against other solvers."""
