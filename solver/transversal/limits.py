"""The sizes past which a model is refused. The reference page states them."""

#: Keeps every sum that the kernel forms inside 64 bits.
MAGNITUDE = 2**60
DOMAIN_SIZE = 10_000_000
VARIABLES = 5_000_000
#: Literals of the variables that a symmetry moves.
MOVED_LITERALS = 2_000_000


class TooLarge(Exception):
    """Some optional work, such as a proof or detection, has used up its budget."""
