"""Backofen and Will, "Excluding symmetries in constraint-based search"."""

from functools import cache, partial
from itertools import count

import transversal as tv
from transversal import problems
from transversal.methods import SES

from ..tables import Cell, Row, Table, by_method, ratio
from .instances import random_graph, random_protein

COLUMNS = ["none", "naive", "improved", "auto"]


@cache
def _most_contacts(sequence: str, time_limit: float) -> int | None:
    m = problems.protein(sequence)
    try:
        best = m.maximize(m["contacts"], time_limit=time_limit)
    except tv.TimeLimitError:
        return None
    assert best is not None
    return int(best[m["contacts"]])


def _fold(sequence: str, column: str, time_limit: float) -> Cell:
    contacts = _most_contacts(sequence, time_limit)
    if contacts is None:
        return {"finished": False, "seconds": time_limit}
    methods = {"none": "none", "naive": SES(improved=False), "improved": SES()}
    build = partial(problems.protein, sequence, contacts=contacts)
    return by_method(build, methods)(column, time_limit)


def _colour(vertices: int, edges: int, column: str, time_limit: float) -> Cell:
    graph = random_graph(vertices, edges)
    needed = next(k for k in count(1) if problems.colouring(graph, k).solve())
    methods = {
        "none": "none",
        "naive": SES(improved=False, symmetries="transpositions"),
        "improved": SES(symmetries="transpositions"),
    }
    return by_method(partial(problems.colouring, graph, needed - 1), methods)(column, time_limit)


#: Length, and the paper's solutions / steps / time without and with exclusion.
PROTEINS = [
    (8, "", ""),
    (10, "", ""),
    (12, "", ""),
    (27, "4,752 / 45,924 / 15 min", "297 / 2,998 / 69 s"),
    (27, "408,864 / 2,465,728 / 6.2 h", "25,554 / 155,693 / 26.3 min"),
    (31, "53,472 / 351,101 / 3.4 h", "1,114 / 11,036 / 7.4 min"),
    (36, "56,448 / 732,952 / 3.7 h", "3,528 / 55,086 / 19.9 min"),
]
#: Vertices, edges, and the paper's nodes / time without and with exclusion.
GRAPHS = [
    (20, 114, "162 / 90", "24 / 50"),
    (18, 101, "887 / 450", "35 / 70"),
    (25, 185, "52,733 / 29,710", "61 / 170"),
    (50, 506, "1,440,549 / 1,588,340", "434 / 2,280"),
    (30, 292, "551,022 / 385,100", "97 / 230"),
    (35, 339, "3,428,853 / 2,569,200", "168 / 370"),
]
IMPROVED = {"The improved algorithm is faster than the naive": ratio("naive", "improved")}

TABLES = [
    Table(
        "ses-1",
        "SES, Table I: all the best folds of a protein",
        "The sequences are ours, and seeded, so only ratios compare. The paper gives solutions / "
        "steps / time. At its lengths our plain model cannot prove an optimum in time, so the "
        "claims rest on three short rows of our own.",
        COLUMNS,
        ["found", "nodes", "seconds"],
        [
            Row(
                f"{length}: {random_protein(length, seed)}",
                partial(_fold, random_protein(length, seed)),
                dict(zip(["none", "improved"], paper)),
                quick=length == 8,
            )
            for seed, (length, *paper) in enumerate(PROTEINS)
        ],
        {
            "Steps fall by most of the group's order, 48": ratio("none", "improved", "nodes", 24),
            "So does the time": ratio("none", "improved", least=24),
            **IMPROVED,
        },
        time_limit=15,
    ),
    Table(
        "ses-2",
        "SES, Table II: proving that a graph needs one more colour",
        "The graphs are ours, and seeded, with the paper's sizes. SES uses the transpositions "
        "alone. The paper gives nodes / time, for finding the least number of colours.",
        COLUMNS,
        ["nodes", "seconds"],
        [
            Row(
                f"{vertices} vertices, {edges} edges",
                partial(_colour, vertices, edges),
                dict(zip(["none", "improved"], paper)),
                classes=0,
                quick=vertices <= 20,
            )
            for vertices, edges, *paper in GRAPHS
        ],
        {
            "Nodes fall by orders of magnitude": ratio("none", "improved", "nodes", 100),
            "So does the time": ratio("none", "improved", least=100),
            **IMPROVED,
        },
    ),
]
