"""The five papers' tables, one module a paper."""

from . import consistency, gaplex, getree, puget, ses

TABLES = [table for paper in (getree, ses, gaplex, puget, consistency) for table in paper.TABLES]
