"""Pauses of the cycle collector."""

import gc
from itertools import permutations

import pytest

from transversal.clock import uncollected


@pytest.mark.parametrize("collecting", [True, False])
@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_pauses_may_end_in_any_order(order, collecting):
    (gc.enable if collecting else gc.disable)()
    try:
        pauses = [uncollected() for _ in order]
        for pause in pauses:
            pause.__enter__()
        for k in order:
            assert not gc.isenabled()
            pauses[k].__exit__(None, None, None)
        assert gc.isenabled() == collecting
    finally:
        gc.enable()


def test_an_error_ends_a_pause():
    with pytest.raises(ZeroDivisionError), uncollected():
        raise ZeroDivisionError
    assert gc.isenabled()
