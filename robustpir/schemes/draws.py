"""One of several tables that the client draws among."""

import math
import numbers
import re
import reprlib
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..checks import SettingError, instance, within
from ..core import QueryTable

MOST_LOTS = 2**62  # the least common denominator of the chances
_FRACTION = re.compile(r"[0-9]{1,30}/(?!0+$)[0-9]{1,30}|[0-9]{0,30}\.?[0-9]{1,30}")


@dataclass(frozen=True, init=False)
class Draw:
    """A table, and the chance that the client uses it when the file with the letter `wanted` is wanted.

    Without `wanted` it serves every file, as a scheme's only table does.

    >>> import robustpir as rp
    >>> tables = [Draw("- \\n a1", "3/4"), Draw("a1+b1 \\n b1", "1/4")]
    >>> report = rp.audit(rp.TableScheme(tables, rp.Code.replication(2), files="ab"))
    >>> report.cpop, round(report.bits, 3)
    (Fraction(5, 4), 0.189)
    """

    table: QueryTable
    chance: Fraction
    wanted: str | None

    def __init__(self, table: QueryTable | str, chance: Fraction | str | float = 1, wanted: str | None = None) -> None:
        table = QueryTable.parse(table) if isinstance(table, str) else table
        instance("table", table, QueryTable, "rp.QueryTable.load(path)")
        vars(self).update(table=table, chance=exact_chance("chance", chance), wanted=wanted)


def checked_draws(table: QueryTable | str | Sequence[Draw], files: str | None) -> tuple[Draw, ...]:
    """A lone table is drawn for certain. For each file, the chances must add up to 1."""
    if isinstance(table, str) or not isinstance(table, list | tuple):
        return (Draw(table),)  # type: ignore[arg-type]
    draws = tuple(table)
    within("DRAWN_TABLES", len(draws), "there are {} tables", "use rp.KeyedScheme")
    for number, draw in enumerate(draws, 1):
        instance("each of the tables", draw, Draw, 'rp.Draw(table, chance="1/2")')
        if draw.wanted is not None and draw.wanted not in list(files or ""):
            remedy = f"use one of {', '.join(files)}" if files else 'name the files first, as in files = "ab"'
            raise SettingError(("tables", number, "wanted"), f"{reprlib.repr(draw.wanted)} names no file: {remedy}")
    cells = sum(draw.table.n * draw.table.d for draw in draws)
    within("TABLE_CELLS", cells, "the tables have {} cells in all", "use fewer tables")
    for letter in files or [None]:
        chances = [draw.chance for draw in draws if draw.wanted in (None, letter)]
        if math.lcm(*(chance.denominator for chance in chances)) > MOST_LOTS:
            raise SettingError("tables", "the chances have no common denominator below 2^62: round them")
        if sum(chances) != 1:
            whose = f" for file {letter}" if letter else ""
            raise SettingError("tables", f'the chances{whose} add up to {sum(chances)}, not 1: write thirds as "1/3"')
    return draws


def exact_chance(key: str, given: object) -> Fraction:
    """A float means the decimal that was typed, so that 0.1 is a tenth."""
    text = "".join(str(given).split())
    is_number = isinstance(given, numbers.Real) and not isinstance(given, bool) and 0 <= float(given) <= 1
    if (is_number or (isinstance(given, str) and _FRACTION.fullmatch(text))) and Fraction(text) <= 1:
        return Fraction(text)
    raise SettingError(key, f'must be a fraction from 0 to 1, such as "3/4" or 0.75, not {reprlib.repr(given)}')
