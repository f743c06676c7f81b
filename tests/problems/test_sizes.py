"""A model past a limit is refused from its sizes, and one within the limits is not."""

import networkx as nx
import pytest

import transversal as tv
from transversal import limits, problems, sym
from transversal.formats import dimacs, graph6
from transversal.model.model import snapshot_of
from transversal.problems.family import FAMILIES

HUGE = 10**12
PATH = [(v, v + 1) for v in range(3000)]
#: For each family: arguments that are small, and then some that are too large.
ARGUMENTS = {
    "bibd": [(7, 3, 1), (7, 3, HUGE), (10_000, 2, 1), (151, 3, 1)],
    "codes": [(5, 4, 3, 3), (HUGE, 2, 1), (2, 100_000, 1), (2, 2, 1, HUGE)],
    "colouring": [(PATH[:5], 3), (PATH, 1000), (PATH, HUGE)],
    "graceful": [("K3xP2",), ("K200",), (f"K3xP{HUGE}",), (PATH,)],
    "graphs": [(5,), (1001,), (2000,), (10**400,)],
    "hadamard": [(8,), (400,), (HUGE,)],
    "latin": [(4,), (126,), (1000,)],
    "league": [(6,), (54,), (1000,)],
    "matrices": [(3, 4, 3), (1001, 1001), (1, 1, HUGE)],
    "most-perfect": [(4,), (40,), (HUGE,)],
    "necklaces": [(6, 3), (1_000_001,), (2_000_000,), (2, HUGE)],
    "pigeonhole": [(5,), (1415,), (3000,)],
    "protein": [("HPPHPH",), ("HP" * 289,)],
    "quandles": [(4,), (100,), (HUGE,)],
    "queens": [(6,), (1415,), (HUGE,)],
    "ramsey": [(3, 3, 5), (3, 3, HUGE), (500, 500, 1000)],
    "regular": [(6, 3), (1002, 3), (HUGE, 3)],
    "reversible": [(4,), (38,), (HUGE,)],
    "semigroups": [(3,), (100,), (200,)],
    "subgraph": [(PATH[:2], PATH[:5]), (PATH[:700], PATH), (PATH, nx.complete_graph(100))],
    "sum-triangles": [(1,), (HUGE,)],
    "tiling": [(6, 4, "2,2,3"), (HUGE, HUGE, "1"), (10, 10, [1] * 50_000)],
    "triangles": [(2,), (HUGE,)],
}


@pytest.fixture
def no_model(monkeypatch):
    monkeypatch.setattr(tv.Model, "__init__", lambda _: pytest.fail("a model was begun"))


def test_every_family_with_a_size_is_covered():
    assert set(ARGUMENTS) == set(FAMILIES) - {"fractions"}


@pytest.mark.parametrize("name", ARGUMENTS)
def test_a_family_is_refused_before_it_is_built(name, no_model):
    for arguments in ARGUMENTS[name][1:]:
        with pytest.raises(tv.ModelError, match=r"the limit is|at most 12"):
            FAMILIES[name](*arguments)


@pytest.mark.parametrize("limit", ["VARIABLES", "MOVED_LITERALS"])
@pytest.mark.parametrize("name", ARGUMENTS)
def test_a_family_may_reach_a_limit_but_not_pass_it(name, limit, monkeypatch):
    def build():
        return snapshot_of(FAMILIES[name](*ARGUMENTS[name][0]))

    built = build()
    covered = {x for s in built.symmetries for x in s.variables.values()}
    size = len(built.variables) if limit == "VARIABLES" else sum(len(x.domain) for x in covered)
    monkeypatch.setattr(limits, limit, size)
    build()
    monkeypatch.setattr(limits, limit, size - 1)
    with pytest.raises(tv.ModelError, match=f"the limit is {size - 1:,}"):
        build()


def test_a_graph_file_is_refused_before_its_edges_are_read(tmp_path, monkeypatch):
    (tmp_path / "g.col").write_text("p edge 1000000 1\ne 1 2\n")
    (tmp_path / "g.g6").write_bytes(nx.to_graph6_bytes(nx.path_graph(70)))
    monkeypatch.setattr(dimacs._Reader, "_edge", None)
    monkeypatch.setattr(graph6, "_pair", None)
    with pytest.raises(tv.ModelError, match=r"g\.col: .* 3,000,000 literals"):
        problems.colouring(tmp_path / "g.col", 3)
    with pytest.raises(tv.ModelError, match=r"g\.g6: .* 7,000,000 literals"):
        problems.colouring(tmp_path / "g.g6", 100_000)


@pytest.mark.parametrize(
    "declare",
    [
        *(sym.rows, sym.columns, sym.relabel, sym.square, sym.lattice),
        *(sym.variables, sym.values, sym.cycle, sym.reverse),
        lambda a: sym.board(a[0]),
        lambda a: sym.permute(a, a.T),
        lambda a: sym.map_values(a, None),
        lambda a: sym.literals(a, None),
        lambda a: sym.gap("no group", a, on="values"),
    ],
)
def test_a_declaration_is_refused_before_its_generators_are_made(declare):
    a = tv.Model().int_array((30, 30), range(10**7), name="a")
    with pytest.raises(tv.ModelError, match=r"sym\.\w+\(a.*the limit is 2,000,000"):
        declare(a)


def test_declarations_share_the_limit_and_a_refused_one_uses_none_of_it(monkeypatch):
    monkeypatch.setattr(limits, "MOVED_LITERALS", 12)
    m = tv.Model()
    x = m.bool_array(8)
    m.add_symmetry(sym.variables(x[:4]))
    with pytest.raises(tv.ModelError, match="16 literals"):
        m.add_symmetry(sym.variables(x[4:6]), sym.variables(x[6:]))
    m.add_symmetry(sym.cycle(x[:4]), sym.variables(x[6:]))
    assert m.count().classes == 5 * 4 * 3


def test_single_variables_count_too(monkeypatch):
    monkeypatch.setattr(limits, "VARIABLES", 3)
    m = tv.Model()
    m.bool_array(3)
    with pytest.raises(tv.ModelError, match="4 variables"):
        m.bool_var()
