"""The chain walks skip branches that automorphisms link, and still count stabilisers exactly."""

from math import comb, factorial

import pytest

import transversal as tv
from transversal import problems, sym
from transversal.methods import Lex
from transversal.methods.lex import LexLeader


@pytest.fixture(params=[True, False], ids=["vectors", "portable"])
def chain(request, monkeypatch):
    monkeypatch.setattr(LexLeader, "vectors", request.param)
    return Lex(form="chain")


def counted(model, method):
    count = model.count(method=method)
    return count.classes, count.total


def test_subsets_under_the_largest_mathieu_group(chain):
    m = tv.Model()
    m.add_symmetry(sym.gap("MathieuGroup(24)", m.bool_array(24)))
    assert counted(m, chain) == (49, 2**24)


@pytest.mark.parametrize(("negation", "classes"), [(False, 402), (True, 222)])
def test_boolean_functions_of_four_variables(chain, negation, classes):
    m = tv.Model()
    f = m.bool_array((2,) * 4)
    m.add_symmetry(sym.permute(f, g) for g in (f[::-1], f.swapaxes(0, 1), f.transpose(1, 2, 3, 0)))
    if negation:
        m.add_symmetry(sym.values(f))
    assert counted(m, chain) == (classes, 2**16)


@pytest.mark.parametrize(("n", "edges", "classes"), [(9, 4, 11), (10, 3, 5)])
def test_sparse_graphs(chain, n, edges, classes):
    m = problems.graphs(n)
    m.add(m["a"].sum() == 2 * edges)
    assert counted(m, chain) == (classes, comb(comb(n, 2), edges))


def test_more_automorphisms_than_are_kept():
    m = tv.Model()
    x = m.bool_array(70)
    m.add(x.sum() <= 2)
    m.add_symmetry(sym.gap("SymmetricGroup(70)", x))
    assert counted(m, Lex(form="chain", reorder=True)) == (3, 1 + 70 + comb(70, 2))


def test_functions_up_to_relabelling():
    m = tv.Model()
    m.add_symmetry(sym.relabel(m.int_array(9, range(9)), values=True))
    assert counted(m, Lex(form="chain")) == (2615, 9**9)


def test_matrices_with_equal_rows():
    m = tv.Model()
    a = m.bool_array((8, 8))
    m.add(a.sum(axis=0) == 2, a.sum(axis=1) == 2)
    m.add_symmetry(sym.rows(a), sym.columns(a))
    assert counted(m, Lex(form="blocks")) == (7, 187_530_840)
    m = tv.Model()
    a = m.bool_array((9, 9))
    m.add(a.sum(axis=0) == 1, a.sum(axis=1) == 1)
    m.add_symmetry(sym.rows(a), sym.permute(a, a.T))
    assert counted(m, Lex(form="blocks")) == (1, factorial(9))
