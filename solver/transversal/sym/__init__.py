"""Ways to declare a symmetry. Pass any number of them to Model.add_symmetry."""

from .declaration import Symmetry
from .detect import detect
from .general import gap, literals, map_values, permute
from .grids import board, columns, relabel, rows, square
from .lattice import lattice
from .sequences import cycle, reverse, values, variables

__all__ = [
    "Symmetry",
    "board",
    "columns",
    "cycle",
    "detect",
    "gap",
    "lattice",
    "literals",
    "map_values",
    "permute",
    "relabel",
    "reverse",
    "rows",
    "square",
    "values",
    "variables",
]
