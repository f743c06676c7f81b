"""Puget, "Breaking symmetry in injective problems"."""

from functools import partial

from transversal import problems
from transversal.methods import SBDD

from ..tables import Row, Table, by_method, ratio, same

ORDERINGS = {"none": "none", "orderings": "puget", "with GE-tree": ["puget", "getree"]}
VARIANTS = {variant: SBDD(subgraph=variant) for variant in "ABC"}

#: n, classes, solutions without and with breaking, and the paper's nodes / seconds for each.
PRISMS = [
    (3, 4, 96, 8, "1,518 / 0.12", "83 / 0.01"),
    (4, 15, 1440, 30, "216,781 / 13.6", "1,863 / 0.27"),
    (5, 1, 480, 2, "34,931,511 / 4,454", "53,266 / 6.5"),
    (6, 0, 0, 0, "", "1,326,585 / 305"),
]
#: (v, k, λ): the classes, and the paper's seconds for A, B and C.
DESIGNS = {
    (6, 3, 6): (6, 0.3, 0.15, 0.1),
    (7, 3, 3): (10, 0.41, 0.31, 0.21),
    (6, 3, 8): (13, 0.8, 0.45, 0.36),
    (15, 5, 2): (0, 1.1, 0.78, 0.77),
    (16, 6, 2): (3, 1.2, 0.82, 0.39),
    (13, 3, 1): (2, 0.55, 0.6, 0.49),
    (9, 4, 3): (11, 1.7, 1.4, 1),
    (22, 7, 2): (0, 2.3, 1.7, 1.7),
    (6, 3, 10): (19, 2.1, 1, 0.8),
    (16, 4, 1): (1, 2.1, 1.2, 0.29),
    (7, 3, 4): (35, 2.8, 1.3, 0.97),
    (15, 7, 3): (5, 3.3, 2, 0.92),
    (9, 3, 2): (36, 6.6, 3.6, 2.7),
    (10, 5, 4): (21, 7.7, 6.5, 4.8),
    (7, 3, 5): (109, 17, 7.5, 6.4),
    (25, 5, 1): (1, 48, 5.3, 0.95),
    (7, 3, 6): (418, 114, 46, 43),
    (19, 9, 4): (6, 139, 112, 80),
}
SQUARES = [
    (4, 3, "0.01 / 0.03"),
    (8, 10, "0.09 / 0.48"),
    (12, 42, "0.44 / 23"),
    (16, 35, "4.6 / 280"),
]

TABLES = [
    Table(
        "puget-1",
        "Puget, Table 1: graceful graphs",
        "The paper gives nodes / seconds. Its method leaves two solutions of each class.",
        ["none", "with GE-tree", "auto"],
        ["found", "nodes", "seconds"],
        [
            Row(
                f"K{n}×P2",
                by_method(partial(problems.graceful, n), ORDERINGS, var_order="input"),
                dict(zip(["none", "with GE-tree"], paper)),
                classes,
                {"none": total, "with GE-tree": found},
                quick=n < 5,
            )
            for n, classes, total, found, *paper in PRISMS
        ],
        {
            "Breaking cuts the nodes tenfold or more": ratio("none", "with GE-tree", "nodes", 10),
            "It saves time": ratio("none", "with GE-tree"),
        },
    ),
    Table(
        "puget-2",
        "Puget, Table 2: block designs (v, k, λ), by SBDD with subgraph isomorphism",
        "The paper gives seconds. Our subgraph test is far slower than the paper's, and B and C "
        "ask GAP for each automorphism group, so these verdicts rest on the smallest designs.",
        [*VARIANTS, "auto"],
        ["classes", "seconds"],
        [
            Row(
                str(design),
                by_method(partial(problems.bibd, *design), VARIANTS, var_order="input"),
                dict(zip(VARIANTS, map(str, paper))),
                classes,
                quick=design == (7, 3, 3),
            )
            for design, (classes, *paper) in DESIGNS.items()
        ],
        {
            "The variants search one tree": same("A", "C", "nodes"),
            "B is faster than A (1.8 times)": ratio("A", "B"),
            "C is faster than A (2.7 times)": ratio("A", "C"),
        },
        time_limit=10,
    ),
    Table(
        "puget-3",
        "Puget, Table 3: reversible squares",
        "The paper gives the group's seconds / all seconds.",
        ["orderings", "SBDD", "auto"],
        ["classes", "gap_seconds", "seconds"],
        [
            Row(
                f"n = {n}",
                by_method(partial(problems.reversible, n), {**ORDERINGS, "SBDD": "sbdd"}),
                {"orderings": paper},
                classes,
                quick=n == 4,
            )
            for n, classes, paper in SQUARES
        ],
        {"Orderings need less of GAP than SBDD": ratio("SBDD", "orderings", "gap_seconds")},
        time_limit=15,
    ),
    Table(
        "puget-league",
        "Puget, Section 4.3: the sports league",
        "The paper gives solutions.",
        ["none", "orderings", "auto"],
        ["found", "nodes", "seconds"],
        [
            Row(
                "6 teams",
                by_method(partial(problems.league, 6), ORDERINGS),
                {"none": "21,600", "orderings": "30"},
                30,
                {"none": 21_600},
                quick=True,
            )
        ],
        {"The orderings break the whole group": same("orderings", "auto", "found")},
    ),
]
