"""Symmetries as permutations of literals, and the questions that GAP answers about them."""
