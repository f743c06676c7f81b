from .. import Model, sym
from ..limits import check_sizes
from .family import at_least, family


@family
def necklaces(n: int, colours: int = 2, *, flip: bool = False) -> Model:
    """Necklaces of N beads, up to rotation; with flip, up to reflection too."""
    at_least(1, n=n, colours=colours)
    check_sizes(f"necklaces {n} {colours}", variables=n, literals=n * colours)
    m = Model()
    beads = m.int_array(n, range(colours), name="beads")
    m.add_symmetry(sym.cycle(beads))
    if flip:
        m.add_symmetry(sym.reverse(beads))
    return m
