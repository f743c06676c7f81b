"""Inference that uses the group."""
