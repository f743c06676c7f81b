from itertools import combinations
from math import comb

from .. import Model, ModelError, sym
from ..limits import check_sizes
from .family import at_least, family


@family
def codes(length: int, words: int, distance: int, alphabet: int = 2) -> Model:
    """Codes of WORDS words, any two of which differ in at least DISTANCE of their LENGTH places.

    Up to the order of the words, the order of the places, and renaming the letters in each place.
    The words are the rows of `word`.
    """
    at_least(1, length=length, words=words, distance=distance)
    at_least(2, alphabet=alphabet)
    if distance > length:
        raise ModelError(f"words of length {length} cannot differ in {distance} places")
    check_sizes(
        f"codes {length} {words} {distance} {alphabet}",
        variables=words * length,
        literals=words * length * alphabet,
        terms=(3 * length + 2) * comb(words, 2),
    )
    m = Model()
    word = m.int_array((words, length), range(alphabet), name="word")
    m.add((u != v).sum() >= distance for u, v in combinations(word, 2))
    m.add_symmetry(sym.rows(word), sym.columns(word), sym.values(word[:, 0]))
    return m
