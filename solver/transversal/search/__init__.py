"""The search: its engine, its interface to the methods, and the counting of classes."""
