"""Fuses the constraints that exactly one, or at most one, of many Booleans is true."""

from __future__ import annotations

from .core import EQ, LE
from .domain import BOOLEAN
from .fusion import Fusion, Posting

#: A shorter constraint is cheaper by itself.
_SHORTEST = 40


def fuse_rivals(fusion: Fusion) -> None:
    rest = fusion.rest
    posting, others = Posting("rivals", None, [], []), []
    for item, truth in rest.constraints:
        kind, args, data = item
        if (
            truth
            and kind in (EQ, LE)
            and len(args) >= _SHORTEST
            and data.count(1) == len(data)
            and all(rest.domains[x] == BOOLEAN for x in args)
            and len(fusion.equated.intersection(args)) <= 1
        ):
            posting.args.extend(args)
            posting.data.extend((len(args), kind is EQ))
        else:
            others.append((item, truth))
    if posting.args:
        rest.constraints = others
        fusion.postings.append(posting)
