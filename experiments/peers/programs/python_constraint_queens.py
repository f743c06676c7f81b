"""python_constraint_queens.py SECONDS N BREAK_MIRROR: queens, as that library's users state it."""

import json
import signal
import sys
import time
from itertools import combinations
from typing import NoReturn

import constraint


def out_of_time(*_: object) -> NoReturn:
    raise TimeoutError


def main(time_limit: float, n: int, break_mirror: bool) -> None:
    start = time.perf_counter()
    problem = constraint.Problem()
    # The first queen is in the left half; if it is on the axis, the second is.
    problem.addVariable(0, list(range((n + 1) // 2 if break_mirror else n)))
    problem.addVariables(range(1, n), list(range(n)))
    if break_mirror and n % 2:
        problem.addConstraint(lambda a, b: a < n // 2 or b < n // 2, (0, 1))
    for i, j in combinations(range(n), 2):
        problem.addConstraint(lambda a, b, gap=j - i: a != b and abs(a - b) != gap, (i, j))

    solutions, finished = 0, False
    signal.signal(signal.SIGALRM, out_of_time)
    try:
        signal.setitimer(signal.ITIMER_REAL, max(time_limit, 0.001))
        for _ in problem.getSolutionIter():
            solutions += 1
        signal.setitimer(signal.ITIMER_REAL, 0)
        finished = True
    except TimeoutError:
        pass
    seconds = time.perf_counter() - start
    print(json.dumps({"seconds": seconds, "solutions": solutions, "finished": finished}))


if __name__ == "__main__":
    main(float(sys.argv[1]), int(sys.argv[2]), bool(int(sys.argv[3])))
