"""Search trees, and the callback that watches their nodes."""

import re
from xml.etree import ElementTree

import pytest

import transversal as tv
from brute_force import KINDS, orbit, random_case
from transversal import problems, sym
from transversal.debugging import tree
from transversal.debugging.svg import Ending
from transversal.methods.registry import by_name

SVG = "{http://www.w3.org/2000/svg}"


def texts(path):
    return [e.text or "" for e in ElementTree.parse(path).iter(f"{SVG}text")]


def endings(path):
    return [e.get("class") for e in ElementTree.parse(path).iter(f"{SVG}g") if e.get("class")]


@pytest.fixture
def roots(monkeypatch):
    drawn, draw = [], tree.draw_tree
    monkeypatch.setattr(tree, "draw_tree", lambda root, n: drawn.append(root) or draw(root, n))
    return drawn


def leaves(vertex, rows):
    """Each vertex that has an ending, with the true solutions that lie below it."""
    if step := re.fullmatch(r"x\[(\d+)\] ([=≠]) (-?\d+)", vertex.label):
        rows = {r for r in rows if (r[int(step[1])] == int(step[3])) == (step[2] == "=")}
    if vertex.ending:
        yield vertex, rows
    for child in vertex.children:
        yield from leaves(child, rows)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("method", ["auto", "lex", "getree", "sbdd", "gaplex", "sbds"])
def test_the_picture_tells_the_truth(kind, method, roots, tmp_path):
    """No solution lies below a failure, and each reason is a symmetry of the group."""
    if method not in by_name() or (method == "getree" and "value" not in kind):
        method = "none"
    cases = (random_case(seed, kind) for seed in range(100))
    small = (case for case in cases if 0 < len(case.solutions) < 70)
    for case, _ in zip(small, range(3)):
        count = case.model.count(method=method, tree=tmp_path / "tree.svg")
        assert count.found == len(case.solutions if method == "none" else case.classes)
        assert endings(tmp_path / "tree.svg").count("solution") == count.found
        for vertex, rows in leaves(roots[-1], case.solutions):
            if vertex.ending is Ending.FAILURE:
                assert not rows
            elif vertex.ending is Ending.SOLUTION:
                assert any(vertex.reason.endswith(f"x={list(row)}") for row in rows)
            else:
                assert method != "none"
                steps = re.findall(r"x\[(\d+)\]=(-?\d+) → x\[(\d+)\]=(-?\d+)", vertex.reason)
                source = {(int(i), int(v)) for i, v, _, _ in steps}
                image = {(int(j), int(w)) for _, _, j, w in steps}
                assert image in orbit(source, case.generators)


def test_six_queens(tmp_path):
    path = tmp_path / "tree.svg"
    problems.queens(6).count(tree=path)
    assert set(endings(path)) == {"solution", "failure", "symmetry", "removed"}
    assert "smaller image: q[0]=5 → q[0]=0" in texts(path)
    problems.queens(6).count(tree=path, method="none")
    assert set(endings(path)) == {"solution", "failure"}


def test_a_ge_tree_shows_the_values_it_never_tried(tmp_path):
    m = tv.Model()
    m.add_symmetry(sym.values(m.int_array(2, range(3), name="x")))
    for method in ("auto", "getree"):
        m.count(method=method, tree=tmp_path / "tree.svg")
        assert "already searched: x[1]=2 → x[1]=1" in texts(tmp_path / "tree.svg")


def test_a_large_tree_is_cut_off_and_the_kernel_takes_over(tmp_path, monkeypatch):
    visits, visit = [], tree.TreeRecorder.visit
    monkeypatch.setattr(tree.TreeRecorder, "visit", lambda *args: visits.append(1) or visit(*args))
    count = problems.queens(10).count(tree=tmp_path / "tree.svg")
    assert (count.classes, count.total) == (92, 724)
    assert any("cut off" in text for text in texts(tmp_path / "tree.svg"))
    assert "undrawn" in endings(tmp_path / "tree.svg")
    assert len(visits) < 2 * tree.MOST_VERTICES < count.stats.nodes


def test_searches_that_end_early_or_at_once(tmp_path):
    path = tmp_path / "tree.svg"
    problems.queens(6).solve(tree=path)
    assert endings(path).count("solution") == 1
    assert "The search was stopped before its end." in texts(path)
    problems.queens(6).count(tree=path, time_limit=0)
    assert any("stopped" in text for text in texts(path))
    m = tv.Model()
    m.add(m.bool_var() > 1)
    assert m.count(tree=path, trace=tmp_path / "trace").classes == 0
    assert endings(path) == ["failure"]


def test_a_bound_is_not_taken_for_symmetry(tmp_path):
    m = tv.Model()
    x = m.int_array(3, range(3), name="x")
    m.add_symmetry(sym.variables(x))
    assert m.minimize(x.sum(), tree=tmp_path / "tree.svg")[x].tolist() == [0, 0, 0]
    assert set(endings(tmp_path / "tree.svg")) == {"solution", "failure"}


def test_names_stay_text(tmp_path):
    m = tv.Model()
    names = ["<script>&'\"", "a\nb\0\ufffe\udc80", "色" * 50]
    m.add_symmetry(sym.variables([m.bool_var(name=name) for name in names]))
    m.count(tree=tmp_path / "tree.svg", val_order="ascending")
    tags = {e.tag.removeprefix(SVG) for e in ElementTree.parse(tmp_path / "tree.svg").iter()}
    assert tags == {"svg", "rect", "g", "title", "text", "path", "circle"}
    assert {"<script>&'\" = 0", "a\\nb\\x00\\ufffe\\udc80 = 0"} <= set(texts(tmp_path / "tree.svg"))


def test_on_node_sees_each_live_node_once():
    m = tv.Model()
    m.bool_array(3, name="b")
    seen = []
    assert m.count(on_node=lambda node: seen.append(repr(node))).total == 8
    assert len(set(seen)) == len(seen) == 15
    assert seen[:2] == ["<Node at the root>", "<Node at b[0] = 0>"]


def test_bad_options_are_refused_before_the_search(tmp_path):
    m, path = problems.queens(30), tmp_path / "file"
    for options, message in [
        ({"tree": tmp_path / "absent" / "tree.svg"}, "cannot write the tree"),
        ({"trace": tmp_path}, "cannot write the trace"),
        ({"trace": True}, "name of a file"),
        ({"trace": path, "tree": path}, "cannot both"),
        ({"on_node": 3}, "on_node is a function"),
    ]:
        with pytest.raises(tv.ModelError, match=message):
            m.count(**options)
