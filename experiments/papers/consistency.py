"""Gent, Kelsey, Linton and Roney-Dougal, "Symmetry and consistency"."""

import time
from functools import partial

import transversal as tv
from transversal import problems

from ..tables import Cell, Row, Table, ratio, same

SYMMETRIES = ["full", "graph", "none"]
PROBING = ["singleton", "sym-singleton", "sym-singleton:representatives"]

#: By family and level: the paper's checks and milliseconds, for each of SYMMETRIES.
PAPER = {
    1: [
        (212, 19, 245, 5, 7627, 49),
        (186201, 1160, 177544, 994, 165303, 1128),
        (2604343, 19802, 2427594, 16794, 3427582, 23963),
        (26803564, 424553, 24559120, 386408, 37290536, 714441),
    ],
    2: [
        (12791, 114, 12930, 105, 19345, 157),
        (253719, 5480, 250597, 1672, 369540, 2135),
        (2972582, 33732, 2851446, 30186, 4248742, 40004),
        (28355217, 495557, 26803731, 479862, 40130411, 712005),
    ],
    3: [
        (4668, 80, 5093, 65, 14064, 90),
        (72559, 2146, 74970, 1893, 218736, 2576),
        (768740, 53292, 776944, 53952, 2315472, 30090),
        (7013763, 638446, 7035185, 574108, 21096720, 763494),
    ],
}


def _enforced(model: tv.Model, level: str, time_limit: float) -> Cell:
    start = time.perf_counter()
    try:
        result = model.enforce(level, time_limit=time_limit)
    except tv.TimeLimitError:
        return {"finished": False, "seconds": time_limit}
    seconds = time.perf_counter() - start
    left = sum(p.value in result[p.variable] for orbit in model.group().orbits() for p in orbit)
    return {"finished": True, "found": left, "checks": result.checks, "seconds": seconds}


def _path(family: int, level: int, symmetry: str, time_limit: float) -> Cell:
    return _enforced(problems.triangles(level, family, symmetry=symmetry), "sym-path", time_limit)


def _singleton(level: int, column: str, time_limit: float) -> Cell:
    return _enforced(problems.sum_triangles(level), column, time_limit)


def _vertices(level: int) -> int:
    return int(3 * (2 ** (level + 1) - 1))


def _left_in_sums(level: int) -> int:
    """Two values on the outermost triangles, and three elsewhere."""
    return 2 * _vertices(level) + _vertices(level - 2)


def _rows(family: int) -> list[Row]:
    return [
        Row(
            f"level {level}",
            partial(_path, family, level),
            {s: f"{n:,} / {ms / 1000:.3g}" for s, n, ms in zip(SYMMETRIES, row[::2], row[1::2])},
            found={s: 3 * _vertices(level) * (family == 3) for s in SYMMETRIES if family != 2},
            quick=level <= 2,
        )
        for level, row in enumerate(PAPER[family], 1)
    ]


TABLES = [
    *(
        Table(
            f"consistency-{family}",
            f"Symmetry and consistency, Table {family}: SymPC2001/3.1, by the symmetries used",
            "`found` is the values left. The paper gives checks / seconds.",
            SYMMETRIES,
            ["found", "checks", "seconds"],
            _rows(family),
            {
                "Symmetry changes no deduction": same("full", "none", "found"),
                f"It cuts the checks{' about threefold' * (family == 3)}": ratio(
                    "none", "full", "checks", 2.5 if family == 3 else 1
                ),
                "It saves time": ratio("none", "full"),
            },
        )
        for family in PAPER
    ),
    Table(
        "consistency-singleton",
        "Symmetry and consistency: singleton consistency on the sum triangles",
        "`found` is the values left, and `checks` are probes. The paper gives no figures.",
        PROBING,
        ["found", "checks", "seconds"],
        [
            Row(
                f"level {level}",
                partial(_singleton, level),
                found=dict.fromkeys(PROBING, _left_in_sums(level)),
                quick=level <= 2,
            )
            for level in range(1, 5)
        ],
        {
            "Both forms deduce the same": same(PROBING[0], PROBING[1], "found"),
            "Their times are comparable": ratio(PROBING[1], PROBING[0], least=1 / 3, most=3),
        },
    ),
]
