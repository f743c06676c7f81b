"""Hadamard matrices, codes, regular graphs, Ramsey graphs and quandles, by published counts."""

from itertools import combinations
from math import factorial

import numpy as np
import pytest

import transversal as tv
from transversal import problems

KNOWN = [
    # OEIS A007299, and A206711 for the totals.
    ("hadamard", (1,), 1, 2),
    ("hadamard", (2,), 1, 8),
    ("hadamard", (4,), 1, 768),
    ("hadamard", (8,), 1, 4_954_521_600),
    ("hadamard", (12,), 1, 20_251_509_535_014_912_000),
    ("hadamard", (16,), 5, None),
    # The Hamming code has 240 images, and the tetracode 72.
    ("codes", (7, 16, 3), 1, 240 * factorial(16)),
    ("codes", (4, 9, 3, 3), 1, 72 * factorial(9)),
    ("codes", (6, 8, 3), 1, None),
    ("codes", (6, 9, 3), 0, 0),
    # Sets of four vertices of the 4-cube: OEIS A039754.
    ("codes", (4, 4, 1), 19, 16 * 15 * 14 * 13),
    # OEIS A005638 and A033301, and A002829 and A005815 for the totals.
    ("regular", (1, 0), 1, 1),
    ("regular", (8, 3), 6, 19_355),
    ("regular", (10, 3), 21, 11_180_820),
    ("regular", (14, 3), 540, None),
    ("regular", (10, 4), 60, 66_462_606),
    # McKay's tables of Ramsey graphs.
    ("ramsey", (3, 3, 5), 1, 12),
    ("ramsey", (3, 3, 6), 0, 0),
    ("ramsey", (3, 4, 8), 3, None),
    ("ramsey", (3, 5, 10), 313, None),
    ("ramsey", (5, 3, 13), 1, None),
    ("ramsey", (4, 4, 8), 2079, None),
    # OEIS A181769.
    *(("quandles", (n,), c, None) for n, c in enumerate([1, 1, 3, 7, 22, 73, 298], 1)),
]


@pytest.mark.parametrize(("family", "args", "classes", "total"), KNOWN)
def test_known_counts(family, args, classes, total):
    count = getattr(problems, family)(*args).count()
    assert count.classes == classes
    assert total in (None, count.total)


def test_a_hadamard_matrix_is_orthogonal():
    m = problems.hadamard(12)
    h = 1 - 2 * m.solve()[m["negative"]]
    assert (h @ h.T == 12 * np.eye(12)).all()


def test_the_clique_comes_before_the_independent_set():
    m = problems.ramsey(3, 4, 8)
    for solution in m.solutions():
        a = solution[m["a"]]
        assert not any(a[u, v] and a[v, w] and a[u, w] for u, v, w in combinations(range(8), 3))


@pytest.mark.parametrize(
    ("family", "args", "message"),
    [
        ("hadamard", (0,), "n must be at least 1"),
        ("hadamard", (6,), "multiple of 4"),
        ("codes", (3, 2, 4), "cannot differ in 4"),
        ("codes", (3, 2, 0), "distance must be at least 1"),
        ("codes", (3, 2, 1, 1), "alphabet must be at least 2"),
        ("regular", (4, 4), "at most n - 1"),
        ("regular", (5, 3), "cannot both be odd"),
        ("regular", (5, -2), "k must be at least 0"),
        ("ramsey", (1, 3, 4), "s must be at least 2"),
        ("ramsey", (10, 10, 100), "too many subsets"),
        ("quandles", (2.5,), "integer"),
    ],
)
def test_bad_arguments(family, args, message):
    with pytest.raises(tv.ModelError, match=message):
        getattr(problems, family)(*args)


@pytest.mark.parametrize(
    ("command", "classes"),
    [
        ("hadamard 8", 1),
        ("codes 4 9 3 3", 1),
        ("regular 10 3", 21),
        ("ramsey 3 4 8", 3),
        ("quandles 5", 22),
    ],
)
def test_the_command_line(cli, command, classes):
    done = cli("run", *command.split())
    assert done.returncode == 0
    assert done.stdout.startswith(f"{classes} class")
