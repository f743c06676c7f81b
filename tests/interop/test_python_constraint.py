"""SymmetrySolver against python-constraint's own solver. It runs on releases 1.4.0 and 2."""

import random
from collections import Counter
from fractions import Fraction
from itertools import combinations, cycle, permutations

import constraint
import numpy as np
import pytest
from loky import ProcessPoolExecutor

import transversal as tv
from transversal import sym
from transversal.interop import SymmetrySolver


def solutions(build, solver=None):
    problem = constraint.Problem(solver)
    build(problem)
    return problem.getSolutions()


def bag(found):
    return Counter(frozenset(solution.items()) for solution in found)


def check_same(build):
    try:
        expected = solutions(build)
    except ValueError:  # the library's preprocessing trips on an emptied domain, whatever solves
        with pytest.raises(ValueError, match="empty"):
            solutions(build, SymmetrySolver())
        return
    assert bag(solutions(build, SymmetrySolver(symmetry=None))) == bag(expected)
    classes = bag(solutions(build, SymmetrySolver()))
    assert classes <= bag(expected)
    assert bool(classes) == bool(expected)


def queens(n):
    def build(problem):
        problem.addVariables(range(n), range(n))
        for i, j in combinations(range(n), 2):
            problem.addConstraint(lambda a, b, d=j - i: a != b and abs(a - b) != d, (i, j))

    return build


class Increasing(constraint.Constraint):
    def __call__(self, variables, domains, assignments, forwardcheck=False):
        values = [assignments[x] for x in variables if x in assignments]
        return values == sorted(values)


def random_constraint(rng, names):
    scope = rng.sample(names, rng.randint(2, len(names)))
    bound, some = rng.randint(2, 9), set(rng.sample(range(1, 6), 3))
    factors = rng.choice([None, [rng.randint(1, 3) for _ in scope]])
    options = [
        constraint.AllDifferentConstraint(),
        constraint.AllEqualConstraint(),
        constraint.MaxSumConstraint(2 * bound, factors),
        constraint.MinSumConstraint(bound, factors),
        constraint.ExactSumConstraint(bound, factors),
        constraint.InSetConstraint(some),
        constraint.NotInSetConstraint({bound}),
        constraint.SomeInSetConstraint(some, rng.randint(1, 2), rng.random() < 0.5),
        constraint.SomeNotInSetConstraint(some, rng.randint(1, 2), rng.random() < 0.5),
        constraint.FunctionConstraint(lambda *values: sum(values) % 3 != 1),
        lambda *values: values[0] != values[-1] + 1,
        Increasing(),
    ]
    for name in ("MaxProdConstraint", "MinProdConstraint", "ExactProdConstraint"):
        if hasattr(constraint, name):
            options.append(getattr(constraint, name)(2 * bound))
    return rng.choice(options), scope


@pytest.mark.parametrize("seed", range(120))
def test_random_problems_have_the_librarys_solutions(seed):
    def build(problem):
        rng = random.Random(seed)
        names = ["a", "b", "c", "d"][: rng.randint(2, 4)]
        for name in names:
            problem.addVariable(name, rng.sample(range(1, 6), rng.randint(2, 5)))
        for _ in range(rng.randint(1, 3)):
            problem.addConstraint(*random_constraint(rng, names))

    check_same(build)


def test_constraints_that_only_release_2_has():
    def strings(problem):
        problem.addVariables("abc", range(1, 7))
        problem.addConstraint(["a + b == c", "a * b <= 8", "a != 2 or b > 1"])

    def of_variables(name):
        def build(problem):
            problem.addVariables("abc", range(1, 7))
            problem.addConstraint(getattr(constraint, name)("c", ["a", "b"]), ["c", "a", "b"])

        return build

    newer = [name for name in dir(constraint) if name.startswith("Variable") and name != "Variable"]
    for name in newer:
        check_same(of_variables(name))
    if newer:
        check_same(strings)
    assert bool(newer) == hasattr(constraint, "parser")


def test_any_hashable_names_and_values():
    def build(problem):
        problem.addVariables([(0, 1), (0, 2), (1, 1)], ["red", None, 2.5, (1, 2), Fraction(1, 3)])
        problem.addConstraint(constraint.AllDifferentConstraint())

    check_same(build)
    assert len(solutions(build, SymmetrySolver())) == 1


def test_queens_stated_with_lambdas():
    def images(q):
        for _ in range(4):
            q = tuple(7 - q.index(i) for i in range(8))
            yield from (q, q[::-1])

    found = [tuple(s[i] for i in range(8)) for s in solutions(queens(8), SymmetrySolver())]
    everything = {tuple(s[i] for i in range(8)) for s in solutions(queens(8))}
    assert len(found) == 12
    assert {image for q in found for image in images(q)} == everything


def test_declarations_in_the_problems_own_names():
    def build(problem):
        problem.addVariables("xyz", ["red", "green", "blue"])

    found = solutions(build, SymmetrySolver(lambda v: sym.variables(v.values())))
    assert len({tuple(sorted(s.values())) for s in found}) == len(found) == 10

    def two_colours(v):
        return sym.values(v.values(), [v.code("red"), v.code("green")])

    assert len(solutions(build, SymmetrySolver(two_colours))) == (27 + 1) // 2


def test_a_false_declaration_is_told_in_the_problems_own_names():
    def build(problem):
        problem.addVariables(["left", "right"], ["ant", "bee"])
        problem.addConstraint(lambda a, b: a < b, ["left", "right"])

    with pytest.raises(tv.SymmetryError, match="left='ant', right='bee'"):
        solutions(build, SymmetrySolver(lambda v: sym.variables(v.values())))


def test_one_solution_and_the_lazy_iterator():
    problem = constraint.Problem(SymmetrySolver(symmetry=None))
    problem.addVariables(range(30), range(30))
    problem.addConstraint(constraint.AllDifferentConstraint())
    assert sorted(problem.getSolution().values()) == list(range(30))
    assert len(bag(s for s, _ in zip(problem.getSolutionIter(), range(50)))) == 50
    problem.addConstraint(lambda a, b: a == b, (0, 1))
    assert problem.getSolution() is None


def test_one_constraint_may_guard_another():
    def build(problem):
        problem.addVariables("ab", range(4))
        problem.addConstraint(lambda b: b != 0, "b")
        problem.addConstraint(lambda a, b: a % b == 0, "ab")

    check_same(build)


def test_an_exception_at_a_solution_reaches_the_user():
    def build(problem):
        problem.addVariables("ab", range(4))
        problem.addConstraint(lambda a, b: a % b == 0, "ab")

    with pytest.raises(ZeroDivisionError):
        solutions(build, SymmetrySolver(symmetry=None))


@pytest.mark.parametrize("where", ["workers", "executor", "checkpoint"])
def test_an_exception_in_another_process_or_run_is_no_solution(where, tmp_path):
    def divides(*bits):
        return 1 / (sum(bits) - 15) > 0  # false, but for all ones

    def ask(**options):
        problem = constraint.Problem(SymmetrySolver(symmetry=None, **options))
        problem.addVariables(range(15), [0, 1])
        problem.addConstraint(divides, list(range(15)))
        with pytest.raises(ZeroDivisionError):
            problem.getSolutions()

    if where == "workers":
        ask(workers=2, val_order=lambda node, x: node[x][0])
    elif where == "executor":
        with ProcessPoolExecutor(2) as executor:
            ask(executor=executor)
    else:
        for _ in range(2):
            ask(checkpoint=tmp_path / "checkpoint")


@pytest.mark.parametrize("name", ["AllDifferentConstraint", "AllEqualConstraint"])
@pytest.mark.parametrize(
    "domains",
    [
        ([True, False], [np.True_, np.False_]),
        ([np.True_, np.False_], [1 + 0j, 0j, 2 + 0j], [np.complex64(2), 0, 5]),
        ([1, 2, -1], [1 + 0j, 2j, -1 + 0j]),
        ([np.complex64(3), np.float16(0.5), "3"], [3, Fraction(1, 2), np.str_("3")]),
        ([Fraction(-2), 2**60, 7], [np.float64(-2), 2.0**60, 7.5]),
        ([(1, 0), "x"], [(True, -0.0), None]),
    ],
)
def test_values_that_are_equal_across_types(name, domains):
    def build(problem):
        for variable, domain in enumerate(domains):
            problem.addVariable(variable, domain)
        problem.addConstraint(getattr(constraint, name)())

    check_same(build)


def test_a_large_subclass_prunes_partial_assignments():
    def build(problem):
        problem.addVariables(range(9), range(5))
        problem.addConstraint(Increasing(), list(range(9)))

    assert bag(solutions(build, SymmetrySolver(symmetry=None))) == bag(solutions(build))


def test_the_magic_square():
    def build(problem):
        problem.addVariables(range(9), range(1, 10))
        problem.addConstraint(constraint.AllDifferentConstraint())
        for line in permutations(range(9), 3):
            if (
                list(line) == sorted(line)
                and sum((8, 1, 6, 3, 5, 7, 4, 9, 2)[i] for i in line) == 15
            ):
                problem.addConstraint(constraint.ExactSumConstraint(15), line)

    assert (len(solutions(build)), len(solutions(build, SymmetrySolver()))) == (8, 1)


def test_the_time_limit_covers_the_translation():
    class Endless(list):
        def __iter__(self):
            return cycle([1, 2])

    with pytest.raises(tv.TimeLimitError, match=r"of 0\.1 s"):
        SymmetrySolver(time_limit=0.1).getSolutions({"x": Endless([1, 2])}, [], {})


def test_a_domain_is_refused_before_its_values_are_read():
    with pytest.raises(tv.ModelError, match="at most 10,000,000 values"):
        SymmetrySolver().getSolution({"x": range(10**12)}, [], {})


def test_one_solution_is_sought_again_if_a_function_rejects_the_first():
    raised = set()

    def flaky(*pair):
        if pair not in raised:
            raised.add(pair)
            raise OSError
        return pair == (2, 1)

    problem = constraint.Problem(SymmetrySolver(symmetry=None))
    problem.addVariables("xy", range(4))
    problem.addConstraint(flaky, "xy")
    assert problem.getSolution() == {"x": 2, "y": 1}
