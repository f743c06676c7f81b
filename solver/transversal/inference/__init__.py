"""The levels of consistency at work on a flat model. `consistency` is their public face."""
