"""Deaths, deadlines, interrupts, threads and forks."""

import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import bridge_rig
import pytest
from bridge_rig import has_ended, run_python, spinning_pid, wait_until

from transversal_bridge import GapFault, GapTimeout, Handle

gap, library = bridge_rig.gap, bridge_rig.library


def test_killed_at_rest(gap):
    group = Handle("group", 4)
    gap.call("size", group)
    os.kill(gap.pid, signal.SIGKILL)
    wait_until(lambda: gap.pid is None)
    assert gap.call("size", group) == 24


def test_killed_before_a_message_larger_than_the_pipe(gap):
    gap.call("nothing")
    os.kill(gap.pid, signal.SIGKILL)
    assert gap.call("size", "x" * 500_000) == 500_000


def test_killed_during_a_call(gap, tmp_path):
    assert gap.call("die_once", str(tmp_path / "died"), Handle("successor", 1)) == 2


@pytest.mark.parametrize(
    ("source", "message"),
    [("IO_kill(IO_getpid(), 9)", "killed by signal 9"), ("ForceQuitGap(3)", "status 3")],
)
def test_a_call_that_always_ends_gap(gap, source, message):
    with pytest.raises(GapFault, match=message):
        gap.call("evaluate", source)
    assert gap.call("echo", 1) == 1


def test_memory_limit(gap, monkeypatch):
    monkeypatch.setenv("TRANSVERSAL_GAP_MEMORY", "300m")
    with pytest.raises(GapFault, match="memory limit"):
        gap.call("hoard")
    assert gap.call("echo", 1) == 1


def test_deadline_inside_gap_kernel_code(gap):
    gap.call("nothing")
    pid, deadline = gap.pid, time.monotonic() + 0.2
    with pytest.raises(GapTimeout):
        gap.call("evaluate", "Factorial(10 ^ 8) = 0", deadline=deadline)
    assert deadline <= time.monotonic() < deadline + 2
    assert has_ended(pid)
    assert gap.call("echo", 1, deadline=float("inf")) == 1


def test_deadlines_before_the_request_leave_gap_running(gap):
    gap.start()
    pid = gap.pid
    for _ in range(2):
        with pytest.raises(GapTimeout):
            gap.call("echo", 1, deadline=time.monotonic())
        assert gap.call("echo", 1) == 1
    assert gap.pid == pid


def test_deadline_while_another_thread_has_gap(gap, tmp_path):
    gap.call("nothing")
    marker = tmp_path / "pid"
    with ThreadPoolExecutor() as pool:
        busy = pool.submit(gap.call, "spin", str(marker), deadline=time.monotonic() + 2)
        spinning_pid(marker)
        with pytest.raises(GapTimeout, match="busy"):
            gap.call("echo", 1, deadline=time.monotonic() + 0.05)
        assert isinstance(busy.exception(), GapTimeout)


def test_a_caller_that_works_while_it_waits(gap, tmp_path):
    marker, answers = tmp_path / "pid", []

    def meanwhile():
        if marker.exists():
            answers.append(gap.call("size", Handle("group", len(answers) + 3)))
        return len(answers) < 2

    with pytest.raises(GapTimeout, match="stopped waiting"):
        gap.call("spin", str(marker), meanwhile=meanwhile)
    assert answers == [6, 24]
    assert has_ended(spinning_pid(marker))
    assert gap.call("echo", 1) == 1


def test_threads_get_their_own_answers(gap):
    with ThreadPoolExecutor(8) as pool:
        answers = pool.map(lambda n: gap.call("successor", Handle("echo", n)), range(500))
        assert list(answers) == list(range(1, 501))


def test_gap_outlives_the_thread_that_started_it(gap):
    thread = threading.Thread(target=gap.call, args=("nothing",))
    thread.start()
    thread.join()
    pid = gap.pid
    assert gap.call("echo", 1) == 1
    assert gap.pid == pid


def test_ctrl_c_at_rest_and_during_a_call(library, tmp_path):
    marker = tmp_path / "pid"
    source = f"""
        gap.call("nothing")
        pid = gap.pid
        try:
            os.killpg(0, signal.SIGINT)
            time.sleep(30)
        except KeyboardInterrupt:
            print(gap.call("echo", 1), gap.pid == pid)
        try:
            gap.call("spin", {str(marker)!r})
        except KeyboardInterrupt:
            print("interrupted")
        print(gap.call("echo", 2))
    """
    with run_python(library, source) as python:
        assert python.stdout.readline() == "1 True\n"
        pid = spinning_pid(marker)
        os.killpg(python.pid, signal.SIGINT)
        sent = time.monotonic()
        assert python.stdout.readline() == "interrupted\n"
        assert time.monotonic() < sent + 2
        assert has_ended(pid)
        assert python.stdout.readline() == "2\n"


def test_a_busy_gap_ends_with_its_killed_parent_though_a_fork_lives_on(library, tmp_path):
    marker = tmp_path / "pid"
    source = f"""
        gap.call("nothing")
        if os.fork() == 0:
            sys.stdin.read()
        else:
            gap.call("spin", {str(marker)!r})
    """
    with run_python(library, source) as python:
        pid = spinning_pid(marker)
        python.kill()
        wait_until(lambda: has_ended(pid))


def test_a_fork_starts_its_own_gap_even_if_the_lock_was_held(library):
    source = """
        import threading
        group = Handle("group", 4)
        gap.call("size", group)
        pid = gap.pid
        slow = threading.Thread(target=gap.call, args=("sleep", 1))
        slow.start()
        time.sleep(0.2)
        if os.fork() == 0:
            print(gap.pid, gap.call("size", group), gap.pid != pid)
            sys.exit()
        os.wait()
        slow.join()
        print(gap.call("size", group), gap.pid == pid)
    """
    with run_python(library, source) as python:
        assert python.stdout.read() == "None 24 True\n24 True\n"


def test_a_parent_with_no_standard_streams(library):
    source = """
        os.closerange(0, 3)
        os._exit(gap.call("echo", 42))
    """
    with run_python(library, source) as python:
        assert python.wait() == 42
