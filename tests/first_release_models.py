"""The models of some checkpoints in data/, which release 0.1.0 wrote. Neither may change."""

import constraint

import transversal as tv
from transversal import sym
from transversal.interop import SymmetrySolver


def circle():
    """That release's group also permuted the values that are in no solution."""
    m = tv.Model()
    x, y = m.int_array(2, range(-15, 16))
    z = m.int_array(4, range(6))
    m.add(x * x + y * y == 225, z[:-1] <= z[1:], z[0] != 1)
    m.add_symmetry(sym.detect())
    return m


def queens_with_helpers():
    """That release found half of the group."""
    m = tv.Model()
    q = m.int_array(8, range(8), name="q")
    up, down = m.int_array((2, 8), range(-7, 15), helper=True)
    m.add([up[i] == q[i] + i for i in range(8)], [down[i] == q[i] - i for i in range(8)])
    m.add(map(tv.all_different, (q, up, down)))
    m.add_symmetry(sym.detect())
    return m


def parities():
    """That release found a subgroup, though there is no helper and no nesting to see through."""
    m = tv.Model()
    a, b, c, d = map(m.int_var, [(0, 3, 6), (-4, -2, 3), (8, 12, 51), (0, 4, 7)])
    for x, y, z in (c, d, b), (b, a, c):
        m.add(tv.inverse([x % 2, (y + x) // 2 % 2], [x % 2, (z + 1) % 2]))
    m.add_symmetry(sym.detect())
    return m


def staircase(starts):
    """That release lost classes if the domains step down, but not if they step up."""
    m = tv.Model()
    m.add(sum(m.int_var(range(a, a + 3)) for a in starts) == sum(starts) + 3)
    m.add_symmetry(sym.detect())
    return m


def large_lambda(**options):
    problem = constraint.Problem(SymmetrySolver(symmetry=None, **options))
    problem.addVariables(range(15), [0, 1])
    problem.addConstraint(lambda *bits: sum(bits) == 2, list(range(15)))
    return problem
