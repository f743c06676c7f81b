"""Every level, and every test of a definition, against naive versions on seeded random models."""

import random

import pytest

from brute_force import KINDS, orbit
from naive_consistency import Binary
from transversal.consistency import Level, is_strict, is_sym_consistent

SEEDS = range(12)


def left(problem, result):
    return {(i, v) for i, x in enumerate(problem.xs) for v in result[x]}


def numbered(literals):
    return frozenset((x.index, v) for x, v in literals)


@pytest.mark.parametrize("strict", [True, False])
@pytest.mark.parametrize("kind", KINDS)
def test_levels_reach_the_naive_fixpoints(kind, strict):
    for seed in SEEDS:
        problem, rng = Binary(seed, kind, strict), random.Random(seed)
        given = [(i, rng.choice(problem.values)) for i in rng.sample(range(problem.n), seed % 3)]
        decisions = {problem.xs[i]: v for i, v in given}
        needed = {p for row in problem.solutions if row.issuperset(given) for p in row}
        found = {}
        for name in ("sym10", "singleton", "sym-singleton", "path", "sym-path"):
            group = problem.stabiliser(given) if name.startswith("sym") else problem.elements[:1]
            result = problem.model.enforce(Level(name, given=decisions))
            alive = found[name] = left(problem, result)
            if name.endswith("path"):
                pairs = problem.path(group, given)
                expected = set().union(*pairs)
                before = {s for s in problem.of_size(2) if s <= expected}
                assert set(map(numbered, result.nogoods)) == before - pairs, (seed, name)
            else:
                expected = getattr(problem, name.removeprefix("sym-"))(group, given)
            assert alive == expected >= needed, (seed, name)
            assert result.consistent == bool(alive)
        few = problem.model.enforce(Level("sym-singleton", given=decisions, representatives=True))
        assert left(problem, few) >= found["sym-singleton"], seed
        if strict:
            assert found["path"] == found["sym-path"], seed
            assert found["singleton"] == found["sym-singleton"] == left(problem, few), seed


@pytest.mark.parametrize("kind", KINDS)
def test_sym_i0_forbids_exactly_the_orbits_that_hold_an_inconsistent_set(kind):
    for seed in SEEDS:
        problem, size = Binary(seed, kind, strict=False), 2 + seed % 2
        result = problem.model.enforce(f"sym{size}0")
        assert left(problem, result) >= set().union(*problem.solutions), seed
        assert set(map(numbered, result.nogoods)) == {
            s
            for s in problem.of_size(size)
            if not all(map(problem.consistent, orbit(s, problem.generators)))
        }, seed


@pytest.mark.parametrize("kind", KINDS)
def test_verdicts_and_their_witnesses(kind):
    outcomes = set()
    for seed in SEEDS:
        problem = Binary(seed, kind, strict=seed % 3 == 0)
        verdicts = [(is_strict(problem.model), problem.is_strict(), False)]
        for i, j, total in [
            (1, 0, 0),
            (2, 0, 1),
            (0, 2, 1),
            (1, 1, 0),
            (1, 1, 1),
            (2, 1, 0),
            (1, 2, 1),
        ]:
            verdict = is_sym_consistent(problem.model, i, j, total=total)
            verdicts.append((verdict, problem.is_sym_consistent(i, j, total), total))
        for verdict, expected, total in verdicts:
            assert bool(verdict) == expected, seed
            outcomes.add(expected)
            if witness := verdict.witness:
                start = numbered(witness.assignment)
                assert problem.consistent(start)
                if witness.image:
                    assert numbered(witness.image) in orbit(start, problem.generators)
                    assert not problem.consistent(numbered(witness.image))
                else:
                    others = [x.index for x in witness.variables]
                    assert not problem.has_support(start, others, total)
    assert outcomes == {True, False}
