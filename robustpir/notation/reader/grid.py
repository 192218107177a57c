"""What every form of input is cut into first: rows of cells, still as text."""

from collections.abc import Container
from dataclasses import dataclass, field
from typing import NamedTuple

from ...checks import within
from ...core import TableError
from ..reading import Aside


class Row(NamedTuple):
    """A merged cell's text stands in every cell that it covers."""

    line: int
    cells: list[str]
    from_left: frozenset[int] = frozenset()  # the columns that a merged cell covers from the left
    from_above: frozenset[int] = frozenset()  # and from above

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def indent(self) -> int:
        """The number of empty cells at the start."""
        return next((i for i, cell in enumerate(self.cells) if cell), 0)

    @property
    def first(self) -> str:
        """The first cell that is not empty."""
        return self.at(self.indent)

    @property
    def used(self) -> int:
        """The number of cells, without empty ones at the end."""
        return next((i for i in range(len(self.cells), 0, -1) if self.cells[i - 1]), 0)

    def without(self, columns: Container[int]) -> "Row":
        kept = [column for column in range(len(self.cells)) if column not in columns]
        from_left = frozenset(new for new, old in enumerate(kept) if old in self.from_left)
        from_above = frozenset(new for new, old in enumerate(kept) if old in self.from_above)
        return Row(self.line, [self.cells[column] for column in kept], from_left, from_above)

    def aside(self, why: str) -> Aside:
        own = [cell for column, cell in enumerate(self.cells) if cell and column not in self.from_left]
        return Aside(f"line {self.line}", why, " ".join(" | ".join(own)[:200].split()))


@dataclass
class Grid:
    form: str  # in words, such as "a LaTeX table"
    rows: list[Row]
    set_aside: list[Aside] = field(default_factory=list)
    separator: str | None = None
    dashes: list[Row] = field(default_factory=list)  # such as --- | ---: a rule, or else cells that are not sent
    uncalculated: dict[str, int] = field(default_factory=dict)  # formulas with no value, such as B2, and their columns


def refuse_past(limit: str, size: int, what: str) -> None:
    """Raise a TableError if `size` passes the limit of that name."""
    try:
        within(limit, size, what, "give one table, and nothing else")
    except ValueError as error:
        raise TableError(str(error)) from None
