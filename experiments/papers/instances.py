"""Seeded instances, for the papers that did not publish theirs."""

import random
from itertools import combinations

from transversal.problems import Graph


def random_graph(vertices: int, edges: int) -> Graph:
    rng = random.Random(f"{vertices} {edges}")
    pairs = sorted(combinations(range(vertices), 2), key=lambda _: rng.random())
    return Graph(vertices, tuple(sorted(pairs[:edges])))


def random_protein(length: int, seed: int) -> str:
    rng = random.Random(f"{length} {seed}")
    return "".join("H" if rng.random() < 0.6 else "P" for _ in range(length))
