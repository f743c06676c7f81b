"""Our times beside the peers', in one run: `python -m experiments.benchmark`."""
