"""A matrix as a user gives it: lists, a numpy or galois array, or the text that another program has printed."""

from typing import Any

import numpy as np

from .arithmetic import Field, FieldLike, Symbols, field_of
from .galois_classes import is_galois_array
from .printed import PrintedMatrix, read_generator


def checked_matrix(name: str, given: Any, field: FieldLike | None) -> tuple[Field, Symbols]:
    """The field, and a copy of the matrix that cannot be changed."""
    if isinstance(given, str):
        given = read_generator(given)
    gf = field_of_matrix(given, field)
    matrix = gf.symbols(name, with_whole_floats_as_integers(given)).copy()
    matrix.flags.writeable = False
    return gf, matrix


def field_of_matrix(generator: Any, field: FieldLike | None) -> Field:
    """The field that is given, which must be the one that a printed matrix names, if it names one."""
    if isinstance(generator, PrintedMatrix) and generator.order is not None:
        printed = field_of(generator.order, generator.polynomial)
        given = printed if field is None else field_of(field)
        if given.order != printed.order:
            raise ValueError(f"the generator was printed over {printed}, not {given}: make the field {printed.order}")
        if generator.polynomial is not None and given.polynomial != printed.polynomial:
            raise ValueError(
                f"the generator was printed over {printed} with polynomial {printed.polynomial}, not "
                f"{given.polynomial}: in Python, write Code(text) with no field"
            )
        return given
    if field is None and not is_galois_array(generator):
        raise TypeError("a code needs a field: give its order, as in Code(generator, field=5)")
    return field_of(type(generator) if field is None else field)


def with_whole_floats_as_integers(generator: Any) -> Any:
    """np.eye and np.loadtxt give floats. Anything else is left as it is, for `Field.symbols` to judge."""
    try:
        array = np.asarray(generator)
        array = np.array(array.tolist()) if array.dtype == object else array
    except ValueError:
        return generator
    if array.dtype.kind != "f":
        return generator
    exact_below = 2.0 ** min(53, np.finfo(array.dtype).nmant + 1)  # past this, a float may have been rounded
    is_whole = (np.abs(array) < exact_below) & (array == np.round(array))
    return array.astype(np.int64) if is_whole.all() else generator
