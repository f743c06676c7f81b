"""The error for a peer that cannot be run here."""


class PeerMissing(Exception):
    """A peer is not installed. The message says how to install it."""
