"""Values cross the bridge unchanged, and errors cross it as errors."""

import math
import sys

import bridge_rig
import numpy as np
import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

from transversal_bridge import GapFault, Handle, shared

gap, library = bridge_rig.gap, bridge_rig.library

names = st.text(st.characters(codec="utf-8", min_codepoint=1), max_size=20)
values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.text(),
    lambda inner: st.lists(inner) | st.dictionaries(names, inner),
)


@settings(deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(value=values)
@example(value=[[], "", [[]], [""], {}, '\0\n\r"\\\x7f\xff\u2028\uffff😀'])
@example(value=[sign * 2**bits for bits in range(58, 66) for sign in (1, -1)])
def test_json_values_come_back(gap, value):
    assert gap.call("echo", value) == value


def test_integers_of_any_size(gap):
    limit = sys.get_int_max_str_digits()
    order = math.factorial(5000)
    assert gap.call("size", Handle("group", 5000)) == order
    assert gap.call("successor", -order) == 1 - order
    nested = [{"n": order}, [-order, 1, True, None, "text", "", []]]
    assert gap.call("echo", nested) == nested
    assert sys.get_int_max_str_digits() == limit


def test_megabytes(gap):
    value = [list(range(300_000)), "é" * 1_000_000]
    assert gap.call("echo", value) == value


def test_a_few_very_long_lists(gap):
    value = [list(range(150_000)), [], [["x"], None], list(range(100_001))]
    assert gap.call("echo", value) == value


def test_arrays_and_ranges_are_sent_as_lists(gap):
    sent = (np.arange(4).reshape(2, 2), np.int32(7), range(2))
    assert gap.call("echo", sent) == [[[0, 1], [2, 3]], 7, [0, 1]]


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("[[1 .. 3], [5, 3 .. 1], [1 .. 0]]", [[1, 2, 3], [5, 3, 1], []]),
        ("[BlistList([1 .. 3], [2]), BlistList([], [])]", [[False, True, False], []]),
        ("[[], \"\", ['a', 'b'], Filtered([1], IsEvenInt), fail]", [[], "", "ab", [], None]),
    ],
)
def test_gap_representations(gap, source, expected):
    assert gap.call("evaluate", source) == expected


def test_no_value_is_none(gap):
    assert gap.call("nothing") is None


def test_printing_does_not_disturb_replies(gap):
    assert [gap.call("noisy", n) for n in range(3)] == [0, 1, 2]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ('Error("très mauvais")', "très mauvais"),
        ("1 / 0", "must not be zero"),
        ("1 +", "Syntax error"),
        ("(1, 2)", "no method found"),
        ("1.0 / 0.0", "not valid JSON"),
        ("CallFuncList(f -> f(f), [g -> g(g)])", "recursion depth"),
    ],
)
def test_an_error_leaves_the_same_gap_working(gap, source, message):
    gap.call("nothing")
    pid = gap.pid
    with pytest.raises(GapFault, match=message):
        gap.call("evaluate", source)
    assert gap.call("echo", 1) == 1
    assert gap.pid == pid


def test_unknown_operation(gap):
    with pytest.raises(GapFault, match="no operation named absent"):
        gap.call("absent")


def test_what_is_not_data_is_refused_before_gap_starts(gap):
    with pytest.raises(TypeError, match="Handle"):
        gap.call("echo", [Handle("group", 3)])
    assert gap.pid is None


def test_one_gap_for_each_library(library):
    assert shared(library) is shared(library / "gap" / "..")
