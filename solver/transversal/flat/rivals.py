"""Fuses the constraints that exactly one, or at most one, of many Booleans is true."""

from __future__ import annotations

from ..clock import polled
from .choices import counts_ones
from .core import EQ, LE
from .fusion import Fusion, Posting

#: A shorter constraint is cheaper by itself.
_SHORTEST = 40


def fuse_rivals(fusion: Fusion) -> None:
    rest = fusion.rest
    posting, others = Posting("rivals", None, [], []), []
    for constraint in polled(rest.constraints, fusion.poll):
        item, truth = constraint
        kind, args, _ = item
        if (
            len(args) >= _SHORTEST
            and truth
            and kind in (EQ, LE)
            and counts_ones(item, rest.domains)
            and len(fusion.equated.intersection(args)) <= 1
        ):
            posting.args.extend(args)
            posting.data.extend((len(args), kind is EQ))
        else:
            others.append(constraint)
    if posting.args:
        rest.constraints = others
        fusion.postings.append(posting)
