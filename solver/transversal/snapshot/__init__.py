"""A model as it stood when a question was asked, and what is worked out from it."""
