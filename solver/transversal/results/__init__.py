"""What users get back: solutions, counts and groups, and how they are shown."""
