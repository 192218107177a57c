"""The exercises by number. A judge returns a remark on a right answer, and raises on a wrong one."""

from collections.abc import Callable
from typing import Any, NamedTuple

from ...core import Progress, RetrievalError, Scheme
from ..judging import Verdict

Judge = Callable[[Any], str]


class Blank(NamedTuple):
    """The empty table that an answer is typed into. `given` is a Layer 1 that stands before it."""

    nodes: int
    given: Progress | None = None

    @classmethod
    def layer_2(cls, scheme: Scheme, down: set[int]) -> "Blank":
        return cls(scheme.code.n, scheme.rehearse(scheme.plan, down)[0].up_to(1))


JUDGES: dict[str, Judge] = {}
BLANKS: dict[str, Callable[[], Blank]] = {}  # for the exercises whose answer is a table


def check(exercise: str, answer: Any) -> Verdict:
    """Judge an answer to one of the lessons' exercises. Any valid answer passes, and a wrong one is explained.

    The verdict is true if the answer is right. An answer of `...` is not judged.

    >>> check("7.1", 3.5)  # doctest: +ELLIPSIS
    ✗ Not yet. It is not 3.5. ...
    >>> bool(check("7.1", 12 / 2))
    True
    >>> check("7.1", ...)
    Not answered. Replace the ... with your answer, and run the cell again.
    """
    if str(exercise) not in JUDGES:
        raise ValueError(f'there is no exercise {exercise!r}: they are named by lesson and number, such as "4.3"')
    if answer is ... or answer is None:
        return Verdict(None, "Replace the ... with your answer, and run the cell again.")
    try:
        return Verdict(True, JUDGES[str(exercise)](answer))
    except (ValueError, TypeError, RetrievalError) as error:
        return Verdict(False, str(error)[:1].upper() + str(error)[1:] + "." * (str(error)[-1] not in ".?"))


def exercise(name: str) -> Callable[[Judge], Judge]:
    return lambda judge: JUDGES.setdefault(name, judge)


def table_exercise(name: str, blank: Callable[[], Blank]) -> Callable[[Judge], Judge]:
    BLANKS[name] = blank
    return exercise(name)
