"""Methods that need more of a model, methods that leave duplicates, and methods combined."""

from functools import cache

import pytest

import transversal as tv
from brute_force import KINDS, random_case, random_matrix_case, random_orders
from transversal import problems, sym
from transversal.methods import SBDD, SBDS, SES, GAPLex, sbds

SEEDS = range(10)
case = cache(random_case)
matrix = cache(random_matrix_case)
#: Small enough for the methods that ask GAP at every node.
SMALL_MATRICES = [seed for seed in range(40) if len(matrix(seed, True, True).classes) < 40][:6]


def check_incomplete(c, **options):
    found = c.check_sound(**options)
    count = c.model.count(**options)
    assert count.found >= len(c.classes)
    assert count.classes in (None, len(c.classes))
    return found


@pytest.mark.parametrize("method", ["puget", ["puget", "gaplex"], ["puget", "lex"], "auto"])
def test_all_different_variables(method):
    for seed in SEEDS:
        c = case(seed, "variable", distinct=True)
        c.check_complete(method=method)
        c.check_complete(method=method, **random_orders(seed, c.xs))
        assert len(c.model.orderings()) < len(c.xs)


@pytest.mark.parametrize("kind", ["mixed", "board"])
def test_puget_beside_value_symmetries(kind):
    for seed in SEEDS:
        c = case(seed, kind, distinct=True)
        check_incomplete(c, method="puget")
        check_incomplete(c, method=["puget", "getree"])
        check_incomplete(
            c, method=["puget", "getree"], var_order=c.xs[::-1], val_order="descending"
        )
        c.check_complete(method=["gaplex", "puget"])
        c.check_complete(**random_orders(seed, c.xs))


def test_pugets_weaker_condition():
    m = tv.Model()
    a = m.int_array((2, 3), range(4), name="a")
    m.add(tv.all_different(a[0]), tv.all_different(a[1]))
    m.add_symmetry(sym.variables(a[0]), sym.variables(a[1]))
    assert m.count(method="puget").classes == 4 * 4
    m.add_symmetry(sym.rows(a))
    with pytest.raises(tv.MethodError, match=r"a\[0,0\] and a\[1,0\] to differ"):
        m.count(method="puget")


@pytest.mark.parametrize("seed", SMALL_MATRICES)
def test_boolean_matrices(seed):
    c = matrix(seed, True, True)
    for found in check_incomplete(c, method="double-lex"):
        a = found[c.model["a"]]
        assert all(lines.tolist() == sorted(lines.tolist()) for lines in (a, a.T))
    assert c.model.count(method="double-lex").classes is None
    for method in ["sbdd", "sbds", ["gaplex", "double-lex"], [GAPLex(False), "double-lex"]]:
        c.check_complete(method=method)
    for variant in "ABC":
        c.check_complete(method=SBDD(subgraph=variant))
        c.check_complete(method=SBDD(subgraph=variant), **random_orders(seed, c.xs))


def test_matrices_with_other_symmetries():
    for seed in [seed for seed in range(40) if len(matrix(seed).classes) < 40][:10]:
        c = matrix(seed)
        check_incomplete(c, method="double-lex")
        c.check_complete(method=["gaplex", "double-lex"])
        c.check_complete(method=["getree", "sbdd"])


def test_the_subgraph_variants_search_one_tree():
    counts = [problems.bibd(7, 3, 2).count(method=SBDD(subgraph=variant)) for variant in "ABC"]
    assert len({(count.classes, count.stats.nodes) for count in counts}) == 1
    assert counts[0].classes == 4


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("method", [SBDS(restricted=True), SES(symmetries="generators")], ids=str)
def test_part_of_the_group_loses_no_class(method, kind):
    for seed in range(6):
        c = case(seed, kind)
        check_incomplete(c, method=method)
        c.check_sound(method=method, **random_orders(seed, c.xs))


@pytest.mark.parametrize("kind", KINDS)
def test_sbds_once_gap_folds_its_cosets(kind, monkeypatch):
    monkeypatch.setattr(sbds, "MOST_COSETS", 2)
    for seed in range(6):
        case(seed, kind).check_complete(method="sbds")


@pytest.mark.parametrize("branching", ["value", "equal"])
def test_transpositions_exclude_interchangeable_values(branching):
    m = problems.colouring([(0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (0, 5)], 5)
    found = m.solutions(method=SES(symmetries="transpositions", branching=branching))
    partitions = [tuple(map(row.index, row)) for row in (s[m["c"]].tolist() for s in found)]
    every = (s[m["c"]].tolist() for s in m.solutions(method="none"))
    assert sorted(partitions) == sorted({tuple(map(row.index, row)) for row in every})


def test_ses_takes_some_of_the_declarations():
    m = problems.queens(7)
    count = m.count(method=SES(symmetries=[sym.reverse(m["q"])]))
    assert (count.classes, count.found) == (None, 20)
    with pytest.raises(tv.MethodError, match="not in the model's group"):
        m.count(method=SES(symmetries=[sym.cycle(m["q"])]))


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        (["sbdd", "lex"], {}, "could lose classes"),
        (["sbds", "sbdd"], {}, "could lose classes"),
        (["ses", "puget"], {}, "could lose classes"),
        (["puget", "getree"], {"var_order": "smallest-domain"}, "follow the order"),
        (["puget", "getree"], {"val_order": "random"}, "follow the order"),
        (SBDD(subgraph="A"), {}, "0/1 matrix"),
        ("sbbd", {}, "no method 'sbbd'"),
    ],
)
def test_what_would_be_unsound_is_refused(method, options, message):
    with pytest.raises(tv.MethodError, match=message):
        problems.graceful(3).count(method=method, **options)
