"""Ways to see what a group is and what a search did with it: a shell, traces and pictures."""
