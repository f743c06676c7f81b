from .. import Model, all_different, array, sym
from .family import family


@family
def fractions(*, repeats: bool = False) -> Model:
    """Digits from 1 to 9 with A/BC + D/EF + G/HI = 1, up to the order of the three fractions.

    The digits all differ, unless repeats are allowed.
    """
    m = Model()
    digits = array(m.int_var(range(1, 10), name=name) for name in "ABCDEFGHI").reshape(3, 3)
    above, below = digits[:, 0], 10 * digits[:, 1] + digits[:, 2]
    others = [below[i - 1] * below[i - 2] for i in range(3)]
    # The common denominator is formed in all three ways, so that the symmetry can be proved.
    m.add((above * others).sum() == below * others)
    if not repeats:
        m.add(all_different(digits))
    m.add_symmetry(sym.rows(digits))
    return m
