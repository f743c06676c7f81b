"""The GAP shell, on a real pseudo-terminal and on pipes, and the traces that it replays."""

import io
import json
import os
import signal
import subprocess
import sys
import termios
import time
from contextlib import closing, contextmanager, redirect_stdout
from math import factorial

import pexpect
import pytest

import transversal as tv
from brute_force import random_case
from transversal import problems, sym
from transversal.debugging import node_shell
from transversal.debugging.trace import Trace
from transversal.formats.output import OutputFile
from transversal.groups.oracle import Oracle, gap
from transversal.methods.registry import by_name
from transversal_bridge import Handle
from transversal_bridge.installation import base_command, gap_string

ODD_NAMES = ['a"; Print("ran"); "', "two\nlines\x1b[2J", "<b>&\\", "色=1, é", "x", "x", "\udc80\0"]


def odd_model():
    m = tv.Model()
    m.add_symmetry(sym.variables([m.bool_var(name=name) for name in ODD_NAMES]))
    return m


@contextmanager
def terminal(*args):
    gap().call("reseed")  # fills the cache of workspaces
    child = pexpect.spawn(
        sys.executable, list(map(str, args)), encoding="utf-8", timeout=60, dimensions=(24, 90)
    )
    child.delaybeforesend = None
    try:
        yield child
    finally:
        child.close(force=True)


def answer(child, command):
    """The marks are spelled apart so that the echo of the command cannot match them."""
    child.send(f'Print("<", "<", {command}, ">", ">\\n");\r')
    child.expect("<<(.*?)>>")
    found = child.match[1]
    child.expect_exact("gap> ")
    return found


@pytest.fixture
def typed(monkeypatch):
    """Runs an action that opens a shell, with these commands as its input."""

    def run(action, commands):
        monkeypatch.setattr(sys, "stdin", io.StringIO(commands))
        with redirect_stdout(io.StringIO()) as output:
            action()
        return output.getvalue()

    return run


def test_the_prompt_survives_errors_and_interrupts():
    with terminal("-m", "transversal", "shell", "queens", 8) as child:
        child.expect_exact("IsLexLeast")
        child.expect_exact("gap> ")
        assert answer(child, "Size(G)") == "8"

        child.send("1/0;\r")
        child.expect_exact("must not be zero")
        child.expect_exact("gap> ")

        child.send('Print("sta", "rted\\n"); while true do od;\r')
        child.expect_exact("started")
        child.sendintr()
        child.expect_exact("user interrupt")
        child.expect_exact("gap> ")

        child.send("half a li")
        child.expect_exact("half a li")
        for _ in range(3):
            child.sendintr()
        child.send("\x01\x0b")  # GAP keeps the line; Ctrl-A and Ctrl-K clear it
        assert answer(child, "Size(G)") == "8"

        child.send("ize(G) * 111;\x01S\r")  # Ctrl-A goes to the start of the line
        child.expect_exact("888")
        child.expect_exact("gap> ")
        child.send("\x10\r")  # Ctrl-P recalls it
        child.expect_exact("888")
        child.expect_exact("gap> ")

        assert answer(child, "SizeScreen()[1]") == "90"
        child.setwinsize(30, 123)
        # After a resize GAP leaves the last column free.
        assert any(answer(child, "SizeScreen()[1]") == "122" for _ in range(200))

        child.sendeof()
        child.expect(pexpect.EOF)
        assert child.wait() == 0


@pytest.mark.parametrize("ending", ["quit", "crash", "terminate"])
def test_the_terminal_is_restored(ending):
    script = """
from transversal import problems
input("before")
try:
    problems.queens(5).group().shell()
finally:
    input("after")
"""
    with terminal("-c", script) as child:
        child.expect_exact("before")
        modes = termios.tcgetattr(child.child_fd)
        child.sendline()
        child.expect_exact("gap> ")
        pid = int(answer(child, "IO_getpid()"))
        assert termios.tcgetattr(child.child_fd) != modes
        if ending == "quit":
            child.send("quit;\r")
        elif ending == "crash":
            child.send("IO_kill(IO_getpid(), 9);\r")
        else:
            child.kill(signal.SIGTERM)
        child.expect(r"after$")
        assert termios.tcgetattr(child.child_fd) == modes
        with pytest.raises(ProcessLookupError):
            os.kill(pid, 0)


def test_a_traced_question_replays_on_a_terminal(tmp_path):
    trace = tmp_path / "trace"
    problems.queens(8).count(trace=trace)
    with terminal("-m", "transversal", "shell", trace) as child:
        child.expect_exact("gap> ")
        assert answer(child, "Question(2).operation, Question(2).answer") == "order8"
        child.send("Replay(2);\r")
        child.expect(r"the same answer as in the trace\s+\S*8")


def test_piped_commands_run_and_the_shell_exits(cli, tmp_path):
    model = tmp_path / "model.py"
    model.write_text("from transversal import problems\nmodel = problems.queens(6)\n")
    commands = """
        Size(G); PointOf("q[9]=0");
        a := "q=[4,2,0,5,3,1]";;
        Length(OrbitOf(a)); Size(StabiliserOf(a)); IsLexLeast(a); Show(OrbitOf(a)[1]);
        OnSets(PointsOf(a), SmallerImage(a)) < PointsOf(a); IsLexLeast(OrbitOf(a)[1]);
        Dominates("q[0]=1", "q[0]=0, q[1]=2");
        Show(PointOf("q[0]=1") ^ DominatingElement("q[0]=1", "q[3]=0, q[5]=4"));
        Show(Branches("q[0]"));
    """
    done = cli("shell", model, input=commands)
    assert done.returncode == 0
    assert done.stdout.splitlines() == [
        *["8", "4", "2", "false", "q[0]=1, q[1]=3, q[2]=5, q[3]=0, q[4]=2, q[5]=4"],
        *["true", "true", "false", "q[5]=4", "q[0]=0, q[0]=5", "q[0]=1, q[0]=4", "q[0]=2, q[0]=3"],
    ]
    assert 'cannot read "q[9]=0"' in done.stderr


def test_names_stay_text_in_the_shell(typed):
    commands = """
        Size(G); Show(List([1, 3 .. 13], p -> [p]));
        ForAll([1 .. 14], p -> PointOf(LiteralOf(p)) = p);
        PointsOf("two\\nlines\\033[2J=1, 色=1, é=0, x=1");
    """
    assert typed(odd_model().group().shell, commands).splitlines() == [
        *["5040", 'a"; Print("ran"); "=0', "two\\nlines\\x1b[2J=0", "<b>&\\=0", "色=1, é=0"],
        *["x=0", "x#5=0", "\\udc80\\x00=0", "true", "[ 4, 7, 10 ]"],
    ]


def test_no_symmetry_and_a_vast_domain(typed):
    m = tv.Model()
    m.int_var(range(10**7), name="big")
    commands = 'Size(G); a := "big=9999999";; Show(OrbitOf(a)); IsLexLeast(a); Dominates(a, a);'
    assert typed(m.group().shell, commands).split() == ["1", "big=9999999", "true", "true"]


def test_plain_gap_reads_the_written_group(tmp_path):
    odd_model().group().write(tmp_path / "group.g")
    commands = f"""
        Read({gap_string(tmp_path / "group.g")});
        Size(Group(GeneratorsOfGroup(G))); Length(Literals); Print(Literals[1][1], Literals[6][1]);
    """
    done = subprocess.run(
        [*base_command(), "-q", "--quitonbreak"], input=commands, capture_output=True, text=True
    )
    assert (done.stdout.split("\n"), done.stderr) == (["5040", "14", ODD_NAMES[0] + "<b>&\\"], "")


def test_the_shell_at_a_node_cannot_disturb_the_search(typed):
    m = tv.Model()
    x = m.int_array(4, range(4), name="x")
    m.add(x[0] != x[1])
    m.add_symmetry(sym.values(x))
    expected = m.count(method="getree")
    commands = """
        Show(Node.decisions); Show(Node.assigned); Length(Node.possible); Show(Branches("x[2]"));
        TvOperations.getree_node := fail;; G := 0;; ForceQuitGap(3);
    """
    counts = []

    def pause(node):
        if node.decisions == [(x[0], 0), (x[1], 1)] and len(node[x[2]]) == 4:
            node.shell()

    output = typed(lambda: counts.append(m.count(method="getree", on_node=pause)), commands)
    assert output.splitlines() == [
        *["x[0]=0, x[1]=1", "x[0]=0, x[1]=1", "10", "x[2]=0", "x[2]=1", "x[2]=2, x[2]=3"]
    ]
    assert (counts[0].classes, counts[0].total) == (expected.classes, 192)


def test_time_at_the_prompt_is_not_the_searchs(monkeypatch):
    now = time.monotonic
    monkeypatch.setattr(
        node_shell,
        "open_on_group",
        lambda *_: monkeypatch.setattr(time, "monotonic", lambda: now() + 3600),
    )
    count = problems.queens(6).count(time_limit=600, on_node=lambda node: node.shell())
    assert count.classes == 1


def test_every_methods_trace_replays(tmp_path, cli):
    models = [problems.graphs(6), problems.bibd(7, 3, 1), problems.latin(4)]
    runs = [(m, "auto") for m in models]
    runs += [(random_case(3, "value").model, name) for name in by_name()]
    commands, expected = [], []
    for k, (m, method) in enumerate(runs):
        path = tmp_path / f"{k}.jsonl"
        try:
            count = m.count(method=method, trace=path)
        except tv.MethodError:
            continue
        assert count.found == m.count(method=method).found
        asked = [e for e in map(json.loads, path.read_text().splitlines()) if "question" in e]
        assert len(asked) == count.stats.gap_calls
        assert all("answer" in e and e["seconds"] >= 0 for e in asked)
        commands.append(f"ReadTrace({gap_string(path)}); ReplayAll();;")
        expected.append(f"# {len(asked)} replayed, 0 with another answer")
        if asked:
            commands.append(f"Replay({len(asked)});;")
            expected.append("# the same answer as in the trace")
    done = cli("shell", "queens", 4, input="\n".join(commands))
    assert (done.stdout.splitlines(), done.stderr) == (expected, "")


def test_a_replay_really_asks_again(tmp_path, cli):
    path = tmp_path / "trace"
    problems.queens(6).count(trace=path)
    text = path.read_text().replace('"answer":8,', '"answer":9,')
    path.write_text(text + '{"question":4,"oper')  # as if killed in the middle of a line
    done = cli("shell", path, input="Replay(2); ReplayAll();")
    assert done.stdout.splitlines() == [
        *["# this differs from the answer in the trace", "8"],
        *["# 3 replayed, 1 with another answer", "[ 2 ]"],
    ]


def test_a_trace_holds_very_long_numbers(tmp_path, cli):
    oracle = Oracle()
    group = Handle("group", [[2, 1], [*range(2, 2001), 1]], factorial(2000))
    with closing(OutputFile(tmp_path / "trace", "the trace")) as output:
        oracle.recorder = Trace(output)
        oracle.ask("order", group)
        with pytest.raises(tv.GapError):
            oracle.ask("absent")
    commands = "Replay(1) = Factorial(2000); Questions(2);"
    lines = cli("shell", tmp_path / "trace", input=commands).stdout.splitlines()
    assert lines[:2] == ["# the same answer as in the trace", "true"]
    assert "no answer" in lines[2]
