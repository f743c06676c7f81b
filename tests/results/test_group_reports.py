"""Comparing solutions, `transversal group`, and the tables that Jupyter shows."""

import random
from dataclasses import replace
from html.parser import HTMLParser
from math import factorial

import pytest

import transversal as tv
from brute_force import KINDS, random_case
from transversal import problems, sym


@pytest.mark.parametrize("kind", KINDS)
def test_solutions_are_equivalent_just_when_brute_force_says(kind):
    rng = random.Random(kind)
    for case in (random_case(seed, kind) for seed in range(5)):
        group = case.model.group()
        by_row = {case.row(s): s for s in case.model.solutions(method="none")}
        for a in rng.sample(sorted(by_row), min(4, len(by_row))):
            for b in (a, rng.choice(sorted(case.class_of[a])), rng.choice(sorted(by_row))):
                g = group.symmetry_between(by_row[a], by_row[b])
                assert (g is not None) == (b in case.class_of[a])
                if g:
                    assert g(by_row[a]) == by_row[b]
                    assert {g(x, v) for x, v in zip(case.xs, a)} == set(zip(case.xs, b))
                    other = rng.choice(sorted(by_row))
                    assert case.row(g(by_row[other])) in case.class_of[other]


def test_only_this_models_solutions_are_compared():
    m = problems.queens(5)
    for stranger in (problems.queens(5).solve(), [0, 2, 4, 1, 3]):
        with pytest.raises(tv.ModelError):
            m.group().symmetry_between(m.solve(), stranger)


def test_the_report(cli, tmp_path):
    done = cli("group", "queens", 8, "--write", tmp_path / "group.g")
    lines = done.stdout.splitlines()
    assert {"order      8", "structure  D8", "  sym.board(q): proved"} <= set(lines)
    assert "  4 literals: q[0]=0, q[0]=7, q[7]=0, q[7]=7" in lines
    assert lines[-1] == "auto picks lex: " + problems.queens(8).count().stats.reason
    assert "G := Group(" in (tmp_path / "group.g").read_text()


def test_each_declaration_gets_its_own_verdict(cli, tmp_path):
    (tmp_path / "model.py").write_text("""
import transversal as tv
from transversal import sym
model = tv.Model()
x, y, z = (model.int_array(12, range(9), name=name) for name in "xyz")
model.add(x.sum() <= 50, tv.predicate(lambda *v: sum(v) % 2 == 0, y), z[0] < z[1])
model.add_symmetry(sym.variables(x), sym.cycle(y), sym.reverse(z))
""")
    done = cli("group", tmp_path / "model.py")
    assert "sym.variables(x): proved" in done.stdout
    assert "sym.cycle(y): only tested" in done.stdout
    assert "sym.reverse(z): not a symmetry: it maps" in done.stdout
    assert (done.returncode, done.stderr) == (2, "transversal: not a symmetry: sym.reverse(z)\n")


def test_a_missing_file_is_bad_input(cli, tmp_path):
    done = cli("shell", tmp_path / "absent.py")
    assert done.returncode == 2
    assert "does not exist" in done.stderr and "queens" in done.stderr


class Page(HTMLParser):
    def __init__(self, shown):
        super().__init__()
        self.tags, self.texts = set(), []
        self.feed(shown._repr_html_())

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)

    def handle_data(self, data):
        self.texts.append(data)


def test_jupyter_tables():
    m = problems.queens(4)
    count = m.count()
    assert Page(count).texts[:4] == ["classes", "1", "total", "2"]
    assert "".join(Page(m.solve()).texts) == "q.Q.....QQ.....Q."
    assert Page(m.group()).texts[2:4] == ["order", "8"]
    assert "1" + "0" * 5000 in Page(replace(count, total=10**5000)).texts
    assert "cut short" in "".join(Page(m.count(time_limit=0)).texts)


def test_names_stay_text_in_html():
    name = '<img src=x>"&$x$ 色'
    m = tv.Model()
    m.add_symmetry(sym.variables([*m.bool_array(3, name=name), m.bool_var(name=name)]))
    for page in (Page(m.solve()), Page(m.group())):
        assert page.tags <= {"div", "table", "caption", "tr", "th", "td", "span"}
        assert name in "".join(page.texts)


def test_a_vast_group_is_described_without_its_chain():
    m = tv.Model()
    m.bool_array(1000, name="x")
    m.add_symmetry(sym.detect())
    assert m.group().order == factorial(1000) * 2**1000
    assert " of x" in str(m.group())
