"""The sizes past which a model is refused. The reference page states them."""

#: The largest absolute value. It keeps every sum that the kernel forms inside 64 bits.
MAGNITUDE = 2**60
DOMAIN_SIZE = 10_000_000
VARIABLES = 5_000_000
#: The most literals, in all, of the variables that symmetries move.
MOVED_LITERALS = 2_000_000


class TooLarge(Exception):
    """Some optional work, such as a proof or detection, has used up its budget."""
