"""Reading and writing files: graphs in DIMACS and graph6, and plain text."""
