"""cp_sat_models.py SECONDS PROBLEM ARGUMENT...: counts solutions with CP-SAT on one worker.

Every auxiliary variable is a function of the others, or enumeration would count it too.
"""

import json
import sys
import time
from collections.abc import Callable, Sequence
from itertools import combinations, pairwise

from ortools.sat.python import cp_model


def queens(model: cp_model.CpModel, n: int) -> None:
    cell = [[model.new_bool_var("") for _ in range(n)] for _ in range(n)]
    for i in range(n):
        model.add_exactly_one(cell[i])
        model.add_exactly_one(row[i] for row in cell)
    for total in range(2 * n - 1):
        rows = [i for i in range(n) if 0 <= total - i < n]
        model.add_at_most_one(cell[i][total - i] for i in rows)
        model.add_at_most_one(cell[n - 1 - i][total - i] for i in rows)
    # The middle queen is in the left half; if it is on the axis, the one above it is.
    middle = n // 2
    for column in range((n + 1) // 2, n):
        model.add(cell[middle][column] == 0)
        if n % 2:
            model.add_implication(cell[middle][middle], ~cell[middle - 1][column])


def bibd(model: cp_model.CpModel, v: int, k: int, together: int) -> None:
    r = together * (v - 1) // (k - 1)
    rows = [[model.new_bool_var("") for _ in range(v * r // k)] for _ in range(v)]
    columns = list(zip(*rows))
    for row in rows:
        model.add(sum(row) == r)
    for column in columns:
        model.add(sum(column) == k)
    for first, second in combinations(rows, 2):
        model.add(sum(_both(model, x, y) for x, y in zip(first, second)) == together)
    for larger, smaller in [*pairwise(rows), *pairwise(columns)]:
        _lex_at_least(model, larger, smaller)
    cells = [cell for row in rows for cell in row]
    model.add_decision_strategy(cells, cp_model.CHOOSE_FIRST, cp_model.SELECT_MAX_VALUE)


def _both(model: cp_model.CpModel, x: cp_model.IntVar, y: cp_model.IntVar) -> cp_model.IntVar:
    both = model.new_bool_var("")
    model.add_bool_and([x, y]).only_enforce_if(both)
    model.add_bool_or([~x, ~y, both])
    return both


def _lex_at_least(
    model: cp_model.CpModel, xs: Sequence[cp_model.IntVar], ys: Sequence[cp_model.IntVar]
) -> None:
    tied = model.new_constant(1)
    for x, y in zip(xs, ys):
        model.add_bool_or([~tied, x, ~y])
        still_tied = model.new_bool_var("")
        model.add_implication(still_tied, tied)
        model.add_bool_or([~still_tied, ~x, y])
        model.add_bool_or([~tied, x, still_tied])
        model.add_bool_or([~tied, ~y, still_tied])
        tied = still_tied


def graceful(model: cp_model.CpModel, n: int) -> None:
    size = n * n
    x = [model.new_int_var(0, size, "") for _ in range(2 * n)]
    edges = [(u + side, v + side) for side in (0, n) for u, v in combinations(range(n), 2)]
    edges += [(u, u + n) for u in range(n)]
    has_length = [[model.new_bool_var("") for _ in edges] for _ in range(size)]
    for at, (u, v) in enumerate(edges):
        length = model.new_int_var(1, size, "")
        model.add_map_domain(length, [row[at] for row in has_length], 1)
        if u == 0 or v < n:
            model.add(length == x[v] - x[u])
        else:
            model.add_abs_equality(length, x[v] - x[u])
    for row in has_length:
        model.add_exactly_one(row)
    model.add_all_different(x)
    # Puget's constraints: the first clique rises, and holds the least label, which is 0.
    model.add(x[0] == 0)
    for u in range(1, n):
        model.add(x[u - 1] < x[u])
    longest_first = [choice for row in reversed(has_length) for choice in row]
    model.add_decision_strategy(longest_first, cp_model.CHOOSE_FIRST, cp_model.SELECT_MAX_VALUE)


MODELS: dict[str, Callable[..., None]] = {"queens": queens, "bibd": bibd, "graceful": graceful}


class SolutionCounter(cp_model.CpSolverSolutionCallback):  # type: ignore[misc, unused-ignore]
    solutions = 0

    def on_solution_callback(self) -> None:
        self.solutions += 1


def main(time_limit: float, problem: str, arguments: list[int]) -> None:
    start = time.perf_counter()
    model = cp_model.CpModel()
    MODELS[problem](model, *arguments)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.enumerate_all_solutions = True
    solver.parameters.max_time_in_seconds = time_limit
    # With no objective, the linear relaxation is pure cost.
    solver.parameters.linearization_level = 0
    solver.parameters.search_branching = cp_model.FIXED_SEARCH
    tally = SolutionCounter()
    status = solver.solve(model, tally)
    if status == cp_model.MODEL_INVALID:
        sys.exit(model.validate())
    finished = status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    seconds = time.perf_counter() - start
    print(json.dumps({"seconds": seconds, "solutions": tally.solutions, "finished": finished}))


if __name__ == "__main__":
    main(float(sys.argv[1]), sys.argv[2], [int(word) for word in sys.argv[3:]])
