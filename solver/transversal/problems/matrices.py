from .. import Model, sym
from ..limits import check_sizes
from .family import at_least, family


@family
def matrices(rows: int, columns: int, values: int = 2) -> Model:
    """Matrices with entries below VALUES, up to permutations of rows and of columns."""
    at_least(1, rows=rows, columns=columns, values=values)
    check_sizes(
        f"matrices {rows} {columns} {values}",
        variables=rows * columns,
        literals=rows * columns * values,
    )
    m = Model()
    a = m.int_array((rows, columns), range(values), name="a")
    m.add_symmetry(sym.rows(a), sym.columns(a))
    return m
