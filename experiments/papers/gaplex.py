"""Jefferson, Kelsey, Linton and Petrie, "GAPLex: Generalised static symmetry breaking"."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from transversal import problems
from transversal.methods import GAPLex

from ..tables import Row, Table, by_method, ratio

METHODS: dict[str, Any] = {
    "SBDS": "sbds",
    "SBDD": "sbdd",
    "GAPLex": "gaplex",
    "partial": GAPLex(partial=True),
    "no deletions": GAPLex(deletions=False),
    "double-lex": "double-lex",
    "with double-lex": [GAPLex(deletions=False), "double-lex"],
    "orderings": "puget",
    "with orderings": [GAPLex(deletions=False), "puget"],
}
SHOWN = ["found", "backtracks", "gap_seconds", "seconds"]
NOTE = "The paper gives backtracks / seconds."

DESIGNS = {(7, 3, 1): 1, (6, 3, 2): 1, (7, 3, 2): 4, (9, 3, 1): 1, (11, 5, 2): 1, (8, 4, 3): 4}
_GAVE_UP = ["over 2 h"] * 4
ON_DESIGNS = {
    "SBDD": ["3 / 0.47", "4 / 0.87", "13 / 503", "12 / 451", "11 / 69", "14 / 220"],
    "GAPLex": ["3 / 1.15", "29 / 80", *_GAVE_UP],
    "double-lex": ["3 / 0.02", "5 / 0.03", "30 / 0.11", "30 / 0.12", "20 / 0.14", "143 / 0.72"],
    "no deletions": ["21 / 1.39", "29 / 80", *_GAVE_UP],
    "with double-lex": ["3 / 1.15", "4 / 50", *_GAVE_UP],
}
PRISMS = {3: 4, 4: 15, 5: 1}
ON_PRISMS = {
    "SBDS": ["9 / 0.40", "165 / 4.7", "4,390 / 202"],
    "SBDD": ["22 / 0.49", "496 / 12", "17,977 / 676"],
    "GAPLex": ["10 / 0.26", "184 / 5.6", "4,722 / 224"],
    "partial": ["12 / 0.28", "202 / 5.7", "5,024 / 243"],
    "orderings": ["16 / 0.80", "369 / 4.5", "9,887 / 298"],
    "no deletions": ["12 / 0.28", "202 / 5.7", "5,024 / 244"],
    "with orderings": ["10 / 0.24", "188 / 3.8", "4,787 / 204"],
}


def _figures(paper: Mapping[str, Sequence[str]], k: int) -> dict[str, str]:
    return {column: figures[k] for column, figures in paper.items()}


DESIGN_ROWS = [
    Row(
        str(design),
        by_method(partial(problems.bibd, *design), METHODS, var_order="input"),
        _figures(ON_DESIGNS, k),
        classes,
        quick=k == 0,
    )
    for k, (design, classes) in enumerate(DESIGNS.items())
]
PRISM_ROWS = [
    Row(
        f"K{n}×P2",
        by_method(partial(problems.graceful, n), METHODS, var_order="input"),
        _figures(ON_PRISMS, k),
        classes,
        {"orderings": 2 * classes},
        quick=n < 5,
    )
    for k, (n, classes) in enumerate(PRISMS.items())
]

TABLES = [
    Table(
        "gaplex-1.1",
        "GAPLex, Table 1.1: block designs (v, k, λ)",
        NOTE,
        [*ON_DESIGNS, "auto"],
        SHOWN,
        DESIGN_ROWS,
        {"SBDD is faster than GAPLex on designs": ratio("GAPLex", "SBDD")},
        key="gaplex-designs",
    ),
    Table(
        "gaplex-1.2",
        "GAPLex, Table 1.2: graceful graphs",
        NOTE,
        ["SBDS", "SBDD", "GAPLex", "partial", "auto"],
        SHOWN,
        PRISM_ROWS,
        {
            "GAPLex backtracks less than SBDD": ratio("SBDD", "GAPLex", "backtracks"),
            "GAPLex is faster than SBDD": ratio("SBDD", "GAPLex"),
            "GAPLex is about as fast as SBDS": ratio("GAPLex", "SBDS", least=0.5, most=2),
            "Partial GAPLex makes little difference": ratio("partial", "GAPLex", least=0.5, most=2),
        },
        key="gaplex-prisms",
    ),
    Table(
        "gaplex-1.3",
        "GAPLex, Table 1.3: with double-lex",
        NOTE,
        ["double-lex", "no deletions", "with double-lex", "auto"],
        SHOWN,
        DESIGN_ROWS,
        {
            "Double-lex alone is faster than GAPLex": ratio("no deletions", "double-lex"),
            "It leaves duplicates": ratio("double-lex", "no deletions", "found"),
            "The combination beats GAPLex alone": ratio("no deletions", "with double-lex"),
        },
        key="gaplex-designs",
    ),
    Table(
        "gaplex-1.4",
        "GAPLex, Table 1.4: with Puget's orderings",
        NOTE,
        ["orderings", "no deletions", "with orderings", "auto"],
        SHOWN,
        PRISM_ROWS,
        {
            "GAPLex is faster than the orderings alone": ratio("orderings", "no deletions"),
            "The combination beats GAPLex alone": ratio("no deletions", "with orderings"),
            "It beats the orderings alone": ratio("orderings", "with orderings"),
        },
        key="gaplex-prisms",
    ),
]
