"""SymPC2001/3.1 on the triangle graphs: Tables 1 to 3 of "Symmetry and consistency".

Run it as `python -m experiments.consistency_benchmark [--quick]`.
"""

from __future__ import annotations

import argparse
import time
from dataclasses import dataclass

from transversal import problems

VARIANTS = (1, 2, 3)
SYMMETRIES = ("full", "graph", "none")


@dataclass(frozen=True)
class Measurement:
    variant: int
    level: int
    symmetry: str
    consistent: bool
    checks: int
    #: For all of Model.enforce: checking the symmetries, GAP's orbits, and the algorithm.
    seconds: float


def measure(variant: int, level: int, symmetry: str) -> Measurement:
    # Keeps GAP's start out of the time.
    problems.triangles(0).enforce("sym10")
    model = problems.triangles(level, variant, symmetry=symmetry)
    start = time.perf_counter()
    result = model.enforce("sym-path")
    seconds = time.perf_counter() - start
    return Measurement(variant, level, symmetry, result.consistent, result.checks, seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="levels 1 and 2 only")
    deepest = 2 if parser.parse_args().quick else 4
    for variant in VARIANTS:
        print(f"Family {variant}")
        print("level" + "".join(f"{s + ' checks':>14}{'s':>7}" for s in SYMMETRIES), " none/full")
        for level in range(1, deepest + 1):
            row = [measure(variant, level, symmetry) for symmetry in SYMMETRIES]
            cells = "".join(f"{m.checks:>14,}{m.seconds:>7.2f}" for m in row)
            print(f"{level:>5}{cells}{row[-1].checks / row[0].checks:>11.2f}", flush=True)
        print()


if __name__ == "__main__":
    main()
