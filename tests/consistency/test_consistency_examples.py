"""The examples in "Symmetry and consistency", the refusals, and the command line."""

import json
from itertools import combinations

import pytest

import transversal as tv
from transversal import problems, sym
from transversal.consistency import Level, is_strict, is_sym_consistent


def four_nodes():
    m = tv.Model()
    a, b, c, d = (m.int_var([1, 2, 3], name=name) for name in "ABCD")
    m.add(a != b, a != c, b != c, b != d, c != d)
    m.add_symmetry(sym.permute([b, c], [c, b]))
    for colour in (1, 2, 3):
        m.add_symmetry(sym.literals([a, d], lambda i, v, k=colour: (1 - i if v == k else i, v)))
    return m, [a, b, c, d]


def domains(m, result):
    return {name: result[x] for name, x in m._shown}


def test_four_nodes_with_a_decision():
    m, xs = four_nodes()
    m.add_symmetry(sym.values(xs))
    assert m.enforce("sym10")[xs] == [[1, 2, 3]] * 4
    assert m.enforce(Level("sym10", given={xs[0]: 1}))[xs] == [[1], [2, 3], [2, 3], [1]]


def test_four_nodes_with_a_constraint():
    m, xs = four_nodes()
    m.add(xs[0] == 1)
    assert m.enforce("sym10")[xs] == [[1], [2, 3], [2, 3], [1]]
    assert (
        str(is_sym_consistent(m, 1, 0).witness) == "{D=2} is consistent, but its image {A=2} is not"
    )
    assert m.count(method="none", consistency="sym10").found == 2
    m.add_symmetry(sym.values(xs))
    with pytest.raises(tv.SymmetryError):
        m.enforce("sym10")


def test_sym20_makes_the_four_nodes_sym20_consistent():
    m, _ = four_nodes()
    assert not is_sym_consistent(m, 2, 0)
    nogoods = m.enforce("sym20").nogoods
    assert [str(n) for n in nogoods[:2]] == ["(A=1, D=2)", "(A=1, D=3)"]
    m.add(tv.any_of(x != v for x, v in nogood) for nogood in nogoods)
    assert is_sym_consistent(m, 2, 0) and is_strict(m)
    assert m.count().total == 6


def test_strictness_sees_equalities_as_stated():
    m = tv.Model()
    x, y, z = (m.int_var([1, 2], name=name) for name in "xyz")
    m.add((x == y) & (y == z))
    assert is_strict(m, sym.permute([x, z], [z, x]))
    assert not is_strict(m, sym.literals([y, z], lambda i, v: (1 - i if v == 2 else i, v)))
    assert not is_strict(m, sym.permute([x, y], [y, x]))


def test_the_boards_symmetries_are_strict():
    m = problems.queens(5)
    assert is_strict(m) and all(is_strict(m, g) for g in m.group().generators)
    assert m.enforce("sym-path").checks < m.enforce("path").checks


def test_a_total_support_must_survive_every_symmetry():
    m = tv.Model()
    xs = m.int_array(4, range(2))
    # There is no solution, so anything is a symmetry. Each pair has an image that fails.
    m.add(xs[0] != xs[1], xs[0] == xs[2], xs[1] == xs[2])
    m.add_symmetry(sym.variables(xs))
    assert is_sym_consistent(m, 1, 1) and not is_sym_consistent(m, 1, 1, total=True)


@pytest.mark.parametrize("symmetry", ["full", "graph", "none"])
@pytest.mark.parametrize("level", [1, 2, 3])
def test_the_three_families(level, symmetry):
    first, second, third = (problems.triangles(level, v, symmetry=symmetry) for v in (1, 2, 3))
    assert not first.enforce("sym-path").consistent
    left = domains(second, second.enforce("sym-path"))
    # The outermost colours force 3 and 4 on the next layer, and so on inwards.
    assert left.pop("A") == [5]
    assert all(d == ([1, 2] if (level - len(n)) % 2 else [3, 4]) for n, d in left.items())
    result = third.enforce("sym-path")
    assert all(d == [1, 2, 3] for d in domains(third, result).values()) and not result.nogoods


def test_the_groups_of_the_triangle_graphs():
    orders = [problems.triangles(level, symmetry="graph").group().order for level in range(5)]
    assert orders == [6, 48, 3072, 12_582_912, 6 * 2**45]


@pytest.mark.parametrize(
    ("level", "published"), [(1, 14064), (2, 218736), (3, 2315472), (4, 21096720)]
)
def test_checks_match_table_3(level, published):
    def checks(symmetry):
        return problems.triangles(level, 3, symmetry=symmetry).enforce("sym-path").checks

    assert checks("none") == published
    assert 2.9 < published / checks("full") < 3.1


@pytest.mark.parametrize("level", ["singleton", "sym-singleton", "sym-singleton:representatives"])
def test_sum_triangles(level):
    m = problems.sum_triangles(2)
    assert all(d == [1, 2, 3, 4] for d in domains(m, m.enforce("sym10")).values())
    for name, left in domains(m, m.enforce(level)).items():
        assert left == ([1, 2, 4] if len(name) == 1 else [1, 4])


def test_symmetry_saves_probes():
    m = problems.sum_triangles(3)
    levels = ("sym-singleton:representatives", "sym-singleton", "singleton")
    few, some, many = (m.enforce(level).checks for level in levels)
    assert few < some < many


def test_path_takes_turns_with_wider_constraints():
    m = tv.Model()
    a, b, y, z = (m.int_var([0, 1]) for _ in range(4))
    c = m.int_var([0, 1, 2])
    m.add(p != q for p, q in combinations((a, b, c), 2))
    m.add(c + y + z == 2)
    assert m.enforce("sym10")[y] == [0, 1]
    assert m.enforce("path")[c, y, z] == [[2], [0], [0]]


@pytest.mark.parametrize("level", ["sym10", "sym20", "sym-path", "sym-singleton"])
def test_tiny_models(level):
    m = tv.Model()
    assert m.enforce(level).consistent
    x = m.int_var(range(4))
    m.add(x > 1)
    assert m.enforce(level)[x] == [2, 3]
    m.add(False)
    result = m.enforce(level)
    assert not result.consistent and result[x] == [] and m.count(consistency=level).total == 0


@pytest.mark.parametrize("level", ["path", "sym-path", "singleton", "sym30"])
def test_a_large_model_is_refused_with_its_memory(level):
    m = tv.Model()
    x = m.int_array(500, range(500))
    m.add_symmetry(sym.permute(x[:2], x[1::-1]))
    for ask in (lambda: m.enforce(level), lambda: m.solve(consistency=level)):
        with pytest.raises(tv.ModelError, match=r"would need up to [\d,.e+]+ GB"):
            ask()


def test_bad_input():
    m, xs = four_nodes()
    wide = tv.Model()
    other, *rest = wide.int_array(30, range(2))
    wide.add(other + sum(rest) == 7)
    wide.add_symmetry(sym.variables(rest))
    for ask, words in [
        (lambda: m.enforce("arc"), "no level"),
        (lambda: m.count(consistency=3), "a name or a Level"),
        (lambda: m.enforce("path:soon"), ":soon"),
        (lambda: m.enforce("path:representatives"), "only sym-singleton"),
        (lambda: m.enforce(Level("path", given={xs[0]: 7})), "A=7"),
        (lambda: m.enforce(Level("path", given={other: 1})), "not a variable"),
        (lambda: m.enforce("path")[other], "not a variable"),
        (lambda: m.enforce("path", time_limit="1"), "seconds"),
        (lambda: m.count(consistency=Level("path", given={xs[0]: 1})), "own decisions"),
        (lambda: is_sym_consistent(m, 3, 2), "number of variables"),
        (lambda: is_sym_consistent(problems.queens(20), 3, 2), "GB"),
        (lambda: is_strict(m, "swap"), "declaration"),
        (lambda: is_strict(wide), "too many"),
        (lambda: problems.triangles(1, 4), "variant"),
        (lambda: problems.triangles(1, symmetry="some"), "symmetry"),
    ]:
        with pytest.raises(tv.ModelError, match=words):
            ask()
    with pytest.raises(tv.TimeLimitError):
        m.enforce("path", time_limit=0)


def test_command_line(cli, tmp_path):
    done = cli("enforce", "triangles", 1, 2, "--consistency", "sym-path", "--json")
    assert json.loads(done.stdout)["domains"]["A"] == [5]
    file = tmp_path / "model.py"
    file.write_text("from transversal import problems\nmodel = problems.queens(4)\n")
    done = cli("enforce", file, "--consistency", "singleton", "--given", "q[0]=1")
    assert done.stdout.startswith("q[0]: 1\nq[1]: 3\nq[2]: 0\nq[3]: 2\nconsistent, 12 values")
    done = cli("enforce", file, "--consistency", "path", "--given", "z=1")
    assert done.returncode == 2 and "'z=1'" in done.stderr
