"""Problem families. Each function returns a Model, whose arrays are `model["name"]`."""

from .bibd import bibd
from .colouring import colouring
from .graceful import graceful
from .graph_files import Graph, from_graph6, read_graph, to_graph6
from .graphs import graphs
from .latin import latin
from .matrices import matrices
from .necklaces import necklaces
from .queens import queens
from .semigroups import semigroups

__all__ = [
    "Graph",
    "bibd",
    "colouring",
    "from_graph6",
    "graceful",
    "graphs",
    "latin",
    "matrices",
    "necklaces",
    "queens",
    "read_graph",
    "semigroups",
    "to_graph6",
]
