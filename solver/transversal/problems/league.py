from itertools import combinations
from math import comb

from .. import Model, ModelError, all_different, array, sym, table
from ..limits import check_sizes
from .family import at_least, family


@family
def league(n: int, *, teams: bool = False) -> Model:
    """Round-robin schedules for N teams, up to weeks and periods; with teams, up to those too.

    Each team plays once a week, and at most twice in any period.
    """
    at_least(2, n=n)
    if n % 2:
        raise ModelError(f"every team plays every week, so n must be even, not {n}")
    games = comb(n, 2)
    check_sizes(f"league {n}", variables=games, literals=games**2, terms=n * games * (n + 2))
    pairs = list(combinations(range(n), 2))
    m = Model()
    game = m.int_array((n // 2, n - 1), range(len(pairs)), name="game")
    m.add(all_different(game))
    for team in range(n):
        own = [[number] for number, pair in enumerate(pairs) if team in pair]
        plays = array(table([slot], own) for slot in game.flat).reshape(game.shape)
        by_period = plays.sum(axis=1)
        # A team that missed a period would have room for only n - 2 of its games.
        m.add(plays.sum(axis=0) == 1, by_period <= 2, by_period >= 1)
    m.add_symmetry(sym.rows(game), sym.columns(game))
    if teams:
        numbers = {frozenset(pair): number for number, pair in enumerate(pairs)}
        for p in ([1, 0, *range(2, n)], [*range(1, n), 0]):
            images = [numbers[frozenset((p[s], p[t]))] for s, t in pairs]
            m.add_symmetry(sym.map_values(game, dict(enumerate(images))))
    return m
