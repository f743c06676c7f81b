"""What users build and get back: expressions, arrays, models, solutions and groups."""
