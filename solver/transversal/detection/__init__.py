"""Finds a model's symmetries, as the automorphisms of a circuit that recognises its solutions."""
