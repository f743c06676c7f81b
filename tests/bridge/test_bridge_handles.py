"""Handles are lazy, rebuilt when need be, and freed."""

import pickle

import bridge_rig
import pytest

from transversal_bridge import GapFault, Handle

gap, library = bridge_rig.gap, bridge_rig.library


def test_rebuilt_after_a_restart_and_after_pickling(gap):
    stabiliser = Handle("stabiliser", Handle("group", 5), 1)
    assert gap.call("size", stabiliser) == 24
    gap.close()
    assert gap.call("size", stabiliser) == 24
    assert gap.call("size", pickle.loads(pickle.dumps(stabiliser))) == 24


def test_built_once(gap):
    stamp = Handle("evaluate", "NanosecondsSinceEpoch()")
    assert gap.call("echo", stamp) == gap.call("echo", stamp)


def test_arguments_are_copied(gap):
    points = [1, 2]
    handle = Handle("echo", points)
    points.append(3)
    assert gap.call("echo", handle) == [1, 2]


def test_a_chain_deeper_than_the_python_stack(gap):
    handle = Handle("echo", 0)
    for _ in range(10_000):
        handle = Handle("successor", handle)
    assert gap.call("echo", handle) == 10_000


def test_freed_when_dropped(gap):
    handle = Handle("watched")
    gap.call("size", handle)
    assert gap.call("watched_is_alive")
    del handle
    assert not gap.call("watched_is_alive")


def test_lockers_are_reused_without_mixing_objects_up(gap):
    handles = {}
    for n in range(200):
        handles[n * n % 7] = (n, Handle("echo", n))
        with pytest.raises(GapFault):
            gap.call("echo", Handle("absent"))
        assert all(gap.call("echo", handle) == value for value, handle in handles.values())
