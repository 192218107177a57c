"""Parity checks as textbooks print them: with minus signs, or as rows of digits such as 1110100."""

import re
from typing import Any

import numpy as np

from ..field import Field
from ..field.printed import PrintedMatrix, read_generator

_NEGATIVE = r"(?<![\w.])[-−]([0-9]{1,10})(?:\.0*)?(?![\w.])"


def read_checks(text: str, field: Field | None) -> PrintedMatrix:
    """A minus sign has a meaning only once the field is known.

    >>> read_checks("110; 011", None)
    [[1, 1, 0], [0, 1, 1]]
    """
    rows = re.split(r"\s*[;\n][\s;]*", text.strip().strip("[];").strip())
    if all(re.fullmatch("[0-9]+", row) for row in rows):  # as whole numbers, these would be checks on one node
        text = "\n".join(" ".join(row) for row in rows)
    if field:
        text = re.sub(_NEGATIVE, lambda entry: str(without_signs(field, [-int(entry[1])])[0]), text)
    elif re.search(_NEGATIVE, text):
        raise ValueError("parity checks with minus signs need their field beside them: give it, such as field=5")
    try:
        return read_generator(text)
    except ValueError as error:
        raise ValueError(str(error).replace("the generator", "the parity-check matrix")) from None


def without_signs(field: Field, checks: Any) -> Any:
    """Each −a becomes the negative of a in the field. Anything else is left for `Field.symbols` to judge."""
    try:
        array = np.asarray(checks)
    except ValueError:
        return checks
    if array.dtype.kind != "i" or not (array < 0).any():
        return checks
    sizes = field.symbols("the parity checks", np.abs(array.astype(np.int64)))
    return np.where(array < 0, field.negate(sizes), sizes)
