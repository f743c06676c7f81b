"""A search in pieces: on several cores, on any executor, and with checkpoints."""
