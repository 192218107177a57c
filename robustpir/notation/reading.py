"""The record of how a table was read, and the choices that settle a doubt."""

import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypedDict

from ..checks.words import counted
from ..core import Cell, TableError

MOST_TOLD = 8  # of the parts set aside; `to_dict` lists them all


class Choices(TypedDict, total=False):
    """What the reader is told, where it would otherwise go by the table itself. None leaves a choice open."""

    nodes: Literal["rows", "columns"] | None
    header: bool | None  # whether a first row such as v1 | v2 names the columns
    labels: bool | None  # whether a first column such as w1, w2, … names the rows
    dashes: Literal["rule", "unsent"] | None  # what a row such as --- | --- is
    fonts: Literal["same", "distinct"] | None  # whether a bold u and a plain u are one pad
    omit: str | None  # the headings of columns or rows that hold no queries, with commas between; or "none"
    separator: str | None
    sheet: str | None
    encoding: str | None


class Aside(NamedTuple):
    """A part of the input that holds no query."""

    where: str
    why: str
    text: str = ""

    def __str__(self) -> str:
        if not self.text:
            return f"{self.where} is {self.why}"
        return f"{self.where} is {self.why} (“{self.text[:40]}{'…' if self.text[40:] else ''}”)"


@dataclass(frozen=True, repr=False)
class Reading:
    """How a table was read: which way round, what was set aside and why, and what else was taken for granted."""

    n: int
    d: int
    layers: int
    nodes: str  # "rows" or "columns"
    form: str
    set_aside: tuple[Aside, ...]
    notes: tuple[str, ...]
    choices: Mapping[str, object]  # the keywords that give this very reading
    assumed: bool = False  # whether rows are nodes only by default, under headings that may mean otherwise
    turned: tuple[tuple[Cell | None, ...], ...] | None = None  # then, each column's cells, if they give n nodes too

    def advice_for(self, n: int) -> str:
        """The end of the error message for a table that does not have a row for each of n nodes."""
        if self.nodes == "rows" and self.d == n:
            return f". {self} If each column is a node, choose {spelled({'nodes': 'columns'})}"
        return f". {self}".removesuffix(".")

    def to_dict(self) -> dict[str, Any]:
        """Plain values for JSON."""
        return {
            "text": str(self),
            "nodes": self.nodes,
            "assumed": self.assumed,
            "n": self.n,
            "subqueries": self.d,
            "layers": self.layers,
            "form": self.form,
            "set_aside": [part._asdict() for part in self.set_aside],
            "notes": list(self.notes),
        }

    @property
    def shape(self) -> str:
        """Such as "5 nodes as rows and 2 subqueries"."""
        way = self.nodes if self.n > 1 else f"a {self.nodes.removesuffix('s')}"
        layers = f" in {self.layers} layers" if self.layers > 1 else ""
        return f"{counted(self.n, 'node')} as {way} and {counted(self.d, 'subquery', 'subqueries')}{layers}"

    def __repr__(self) -> str:
        parts = [f"Read {self.shape}, from {self.form}", *map(str, self.set_aside[:MOST_TOLD])]
        if len(self.set_aside) > MOST_TOLD:
            parts.append(f"{len(self.set_aside) - MOST_TOLD:,} more such parts are set aside")
        if self.assumed:
            parts.append("that rows are the nodes is only assumed")
        return "; ".join([*parts, *self.notes]) + "."


MEANINGS: dict[tuple[str, object], str] = {
    ("nodes", "rows"): "each row is a node",
    ("nodes", "columns"): "each column is a node",
    ("header", True): "the first row is a header",
    ("header", False): "the first row holds queries",
    ("labels", True): "the first column holds labels",
    ("labels", False): "the first column holds queries",
    ("dashes", "rule"): "a row of dashes is a rule",
    ("dashes", "unsent"): "a row of dashes is cells that are not sent",
    ("fonts", "same"): "a letter is one pad in every font",
    ("fonts", "distinct"): "each font is a pad of its own",
    ("separator", "|"): "| separates the cells",
    ("separator", "tab"): "tabs separate the cells",
    ("separator", ";"): "semicolons separate the cells",
    ("separator", ","): "commas separate the cells",
    ("separator", "&"): "& separates the cells",
    ("separator", "spaces"): "a - between spaces is a minus",
    ("separator", "every-space"): "a - between spaces is a cell that is not sent",
}
"""Every choice that can be made but for a sheet, an encoding and what to omit, in words."""


class Way(NamedTuple):
    """One way to read a table that is in doubt, and the keywords that choose it."""

    meaning: str
    choices: Mapping[str, object]


class AmbiguousTableError(TableError):
    """The input can be read in several `ways`, which give different tables."""

    def __init__(self, ways: Iterable[Way], doubt: str = "the table is ambiguous") -> None:
        self.ways, self.doubt = tuple(ways), doubt
        super().__init__(self.ways, doubt)

    def __str__(self) -> str:
        ways = "; or ".join(f"{way.meaning}, with {spelled(way.choices)}" for way in self.ways)
        return f"{self.doubt}, so choose how to read it: either {ways}"


def spelled(choices: Mapping[str, object]) -> str:
    """
    >>> print(spelled({"nodes": "rows", "header": True}))
    nodes='rows', header=True (--nodes rows --header yes)
    """
    keywords = ", ".join(f"{name}={value!r}" for name, value in choices.items())
    typed = {name: "yes" if value is True else "no" if value is False else value for name, value in choices.items()}
    flags = " ".join(f"--{name} {shlex.quote(str(value))}" for name, value in typed.items())
    return f"{keywords} ({flags})"
