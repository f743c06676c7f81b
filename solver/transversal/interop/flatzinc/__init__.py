"""FlatZinc, the language in which MiniZinc speaks to solvers."""
