"""Seeded random models of every shape, checked against brute force.

`groups` plants a group on variables with all sorts of domains, `terms` gives each constraint a
second meaning in NumPy, `models` puts a model together, and `checks` asks it questions.
"""
