"""What users write: expressions and arrays of them, and how they become a flat model."""
