"""The command line's results, formats and exit statuses."""

import json

import networkx as nx
import pytest

from transversal.problems.family import FAMILIES


def report(done):
    assert done.returncode == 0, done.stderr
    data = json.loads(done.stdout)
    return data["classes"], data["total"], data["found"], data["finished"]


def test_json(cli):
    assert report(cli("run", "queens", 8, "--json")) == (12, 92, 12, True)
    assert report(cli("run", "queens", 8, "--json", "--method=none")) == (None, None, 92, True)
    both = cli("run", "graceful", 3, "--json", "--method=puget,getree")
    assert report(both) == (None, None, 8, True)
    cut_short = report(cli("run", "queens", 30, "--json", "--time-limit=0.2"))
    assert (cut_short[0], cut_short[3]) == (None, False)


def test_listing(cli):
    board = cli("run", "queens", 4, "--list").stdout
    assert board.startswith("# 1, class of 2\nq =\n  . Q . .\n  . . . Q\n")
    solutions = json.loads(cli("run", "queens", 5, "--list", "--json").stdout)["solutions"]
    assert sorted(s["orbit_size"] for s in solutions) == [2, 8]
    assert json.loads(cli("run", "queens", 3, "--list", "--json").stdout)["solutions"] == []


def test_help_lists_the_families(cli):
    assert set(FAMILIES) <= set(cli("run", "--help").stdout.split())


def test_colouring_a_file(cli, tmp_path):
    graph = nx.mycielski_graph(4)
    lines = [f"p edge 11 {graph.size()}", *(f"e {u + 1} {v + 1}" for u, v in graph.edges)]
    (tmp_path / "g.col").write_text("\r\n".join(lines), "utf-16")
    words = ["run", "colouring", tmp_path / "g.col", 4, "--json"]
    assert report(cli(*words))[:2] == (520, 12_480)
    assert report(cli(*words, "--graph-symmetry"))[:2] == (56, 12_480)


def test_graph6_out(cli):
    done = cli("run", "graphs", 4, "--graph6")
    graphs = [nx.from_graph6_bytes(line.encode()) for line in done.stdout.splitlines()]
    assert len({tuple(sorted(d for _, d in g.degree)) for g in graphs}) == len(graphs) == 11
    assert done.stderr.startswith("11 classes")


@pytest.mark.parametrize(
    ("name", "content", "words", "message"),
    [
        ("g.col", "p edge 2 1\ne 1 x\n", "run colouring g.col 3", "line 2"),
        ("m.py", "x = 1\n1 / 0\n", "solve m.py", "line 2: ZeroDivisionError"),
        ("m.py", "model = 3\n", "solve m.py", "must define `model`"),
        ("m.fzn", "var 1..3: x;\nconstraint int_le(x,", "solve m.fzn", "line 2"),
        ("-", "", "run colouring none.col 3", "cannot read none.col"),
        ("-", "", "run bibd 7 4 1", "no (7,4,1) design"),
        ("-", "", "run queens 0", "at least 1"),
        ("-", "", "run queens 5 --method=getree", "value symmetries only"),
        ("-", "", "run queens 5 --graph6", "adjacency matrix"),
    ],
)
def test_bad_input(name, content, words, message, cli, tmp_path):
    (tmp_path / name).write_text(content)
    done = cli(*words.split(), cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert "Traceback" not in done.stderr


def test_repeated_names_lose_no_variable(cli, tmp_path):
    (tmp_path / "m.py").write_text(
        "import transversal as tv\nmodel = tv.Model()\n"
        "for k, name in enumerate(['x', 'x#2', 'x']): model.int_var([k], name=name)\n"
    )
    solved = json.loads(cli("solve", tmp_path / "m.py", "--list", "--json").stdout)
    assert solved["solutions"][0]["values"] == {"x": 0, "x#2": 1, "x#2#2": 2}
    enforced = json.loads(cli("enforce", tmp_path / "m.py", "--consistency=path", "--json").stdout)
    assert enforced["domains"] == {"x": [0], "x#2": [1], "x#2#2": [2]}
