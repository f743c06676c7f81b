"""Model, its questions and their options. This is the one place that ties the rest together."""
