"""One sample of what a coalition sees, drawn from the real queries of a run and nothing else."""

import textwrap
from collections.abc import Iterable
from itertools import groupby, zip_longest
from typing import Any, NamedTuple

import numpy as np
from markupsafe import Markup

import robustpir as rp
from robustpir.display.markup import html_table, join, subscript, tag
from robustpir.toolkit import counted, named, queries_by_cell, view_in

from .. import grids, parts
from .guessing_game import Game
from .view_histogram import Entries, Statistic

MOST_ROWS = 6
HALF_WIDTH = 9  # characters for a file's entries in a sample
LONGEST_LINE = 200  # characters
MOST_SUMS, MOST_NODES, MOST_TERMS = 16, 4, 2
NARROW = " The pads are narrow: entries that a query does not cover are not sent, and show as 0."


class SampleRow(NamedTuple):
    """One query, or the leak's combination of queries. `read` says that the tally counts two of its entries."""

    name: str
    entries: list[int]
    read: bool


class Vectors:
    """Each query as its entries under two files."""

    def __init__(self, game: Game, statistic: Statistic) -> None:
        self._game, self._statistic = game, statistic
        self.introduction = (
            f"A query has α = {counted(game.scheme.alpha, 'entry', 'entries')} under each file, "
            "one for each stripe (slice) of it."
        )
        if game.scheme.narrow:
            self.introduction += NARROW

    def _stripes(self) -> list[int]:
        """The first few, and the one that is counted."""
        stripes, read = range(1, self._game.scheme.alpha + 1), self._statistic.stripe
        leak = self._game.report.leak_by_rank
        if leak and leak.stripe and leak.stripe == read:  # the pads cancel on no other stripe
            return [leak.stripe]
        room = max(1, HALF_WIDTH // len(f"{self._game.scheme.code.gf.order - 1} "))
        read_first = sorted(stripes, key=lambda stripe: stripe != read)
        return sorted(read_first[:room])

    def _lines(self, run: rp.Run, seed: int | None) -> tuple[list[SampleRow], str]:
        """A few of the coalition's queries, and what that leaves out."""
        coalition, read, stripes = self._game.coalition, self._statistic.queries, self._stripes()
        rows = queries_by_cell(run, sorted(coalition))
        shown = sorted(rows, key=lambda at: (at not in read, at[1]))[:MOST_ROWS]
        lines = []
        for node, subquery in sorted(shown, key=lambda at: at[1]):
            name = f"node {node}, subquery {subquery}" if len(coalition) > 1 else f"subquery {subquery}"
            lines.append(SampleRow(name, self._entries(rows[node, subquery], stripes), read == ((node, subquery),)))
        if self._game.seed_tells and isinstance(self._statistic, Entries):
            (_, subquery), pad = read[0], self._statistic.pad(seed)
            bare = self._statistic.sum.vector(run, minus=pad)
            lines = [line._replace(read=False) for line in lines]
            lines.append(SampleRow(f"the pad of subquery {subquery}", self._entries(pad, stripes), False))
            lines.append(SampleRow("query − pad", self._entries(bare, stripes), True))
        elif (leak := self._game.report.leak_by_rank) and len(leak.weights) > 1:
            lines.append(SampleRow("combined", self._entries(leak.combine(run), stripes), len(read) > 1))
        if not rows:
            return lines, f"Nothing is sent to {named('node', coalition)}."
        if len(shown) < len(rows) or len(stripes) < run.catalogue.alpha:
            queries = counted(len(rows), "query", "queries")
            return lines, f"{len(shown)} of {queries}, and {len(stripes)} of {run.catalogue.alpha:,} stripes."
        return lines, ""

    def html(self, run: rp.Run, seed: int | None, title: str) -> Markup:
        (lines, rest), stripes = self._lines(run, seed), self._stripes()

        def cells(name: str, values: list[int], read: bool = False) -> Markup:
            opening = [".opens" if stripe == stripes[0] else "" for stripe in 2 * stripes]
            marks = [".marked" if read and stripe == self._statistic.stripe else "" for stripe in 2 * stripes]
            return join([tag(name + o + m, value) for o, m, value in zip(opening, marks, values, strict=True)])

        files = [tag("th.opens", f"file {self._game.name(f)}", colspan=len(stripes)) for f in self._game.pair]
        rows = [tag("tr", tag("td"), files), tag("tr.faint", tag("th", "stripe"), cells("th", 2 * stripes))]
        for name, entries, read in lines:
            is_witness = name in ("combined", "query − pad")
            rows.append(tag("tr.witness" if is_witness else "tr", tag("th", name), cells("td", entries, read)))
        table = tag("div.scroll", tag("table.grid", rows))
        return parts.figure("numbers.seen", title, table, tag("span.faint", rest))

    def picture(self, run: rp.Run, seed: int | None, when: str) -> Markup:
        lines, rest = self._lines(run, seed)
        stripes = self._stripes()
        headings = [f"{self._game.name(f)}, {stripe}" for f in self._game.pair for stripe in stripes]
        rows: list[list[object]] = [["file, stripe", *headings], *([line.name, *line.entries] for line in lines)]
        columns = [j for j, stripe in enumerate(2 * stripes, 1) if stripe == self._statistic.stripe]
        marked = {(i, j) for i, line in enumerate(lines, 1) if line.read for j in columns}
        return grids.table(_title(self._game, when, rest), rows, marked)

    def _entries(self, vector: Any, stripes: list[int]) -> list[int]:
        """Those stripes' entries under the first file of the pair, and then under the second."""
        by_file = np.asarray(vector).reshape(len(self._game.files), -1)
        return [int(by_file[file - 1, stripe - 1]) for file in self._game.pair for stripe in stripes]


class Sums:
    """Each query as a sum of stripes, for files that have letters and queries that have no pad."""

    def __init__(self, game: Game) -> None:
        self._game = game
        self.introduction = (
            f"Each file has α = {counted(game.scheme.alpha, 'stripe')}, and a query asks for a sum of stripes: "
            f"{game.name(2)}₁ is stripe 1 of file {game.name(2)}."
        )

    def html(self, run: rp.Run, seed: int | None, title: str) -> Markup:
        rows, rest = self._rows(run)
        table = html_table(rows[0], rows[1:]) if len(rows) > 1 else ""
        return parts.figure("numbers.seen", title, table, tag("span.faint", rest))

    def picture(self, run: rp.Run, seed: int | None, when: str) -> Markup:
        rows, rest = self._rows(run)
        return grids.table(_title(self._game, when, rest), rows)

    def _rows(self, run: rp.Run) -> tuple[list[list[object]], str]:
        """A column for each node, in the order in which its queries came; and what that leaves out."""
        nodes = sorted(self._game.coalition)
        view = view_in(run, nodes)
        columns: dict[int, list[str]] = {node: [] for node in nodes[:MOST_NODES]}
        for place, vector in zip(view.places, view.vectors, strict=True):
            if place.node in columns and len(columns[place.node]) < MOST_SUMS:
                columns[place.node].append(self._written(vector, place.mask))
        rows: list[list[object]] = [["query", *(f"node {node}" for node in columns)]]
        rows += [[number, *sums] for number, sums in enumerate(zip_longest(*columns.values(), fillvalue="∅"), 1)]
        shown = sum(map(len, columns.values()))
        if not view.places:
            return rows, f"Nothing is sent to {named('node', nodes)}."
        return rows, f"{shown} of {len(view.places):,} queries." if shown < len(view.places) else ""

    def _written(self, vector: Iterable[tuple[int, int, int]], mask: Iterable[tuple[str, int]]) -> str:
        """Each entry is (file, stripe, value). A long sum keeps the first term of each file that it touches."""
        terms = []
        for file, entries in groupby(vector, key=lambda entry: entry[0]):
            own = [_term(value, f"{self._game.name(file)}{stripe}") for _, stripe, value in entries]
            terms += own if len(own) <= MOST_TERMS else [own[0], "…"]
        return "+".join(terms + [_term(coefficient, name) for name, coefficient in mask]) or "0"


def samples_for(game: Game, statistic: Statistic) -> Vectors | Sums:
    if game.scheme.secret.files and not game.sees_pads and not isinstance(statistic, Entries):
        return Sums(game)
    return Vectors(game, statistic)


def in_a_line(game: Game, run: rp.Run) -> str:
    """All that the coalition is sent, as sums of stripes."""
    view = view_in(run, sorted(game.coalition))

    def stripe_name(file: int, stripe: int) -> str:
        if game.scheme.secret.files:
            return f"{game.name(file)}{subscript(stripe)}"
        return f"file {file}" if game.scheme.alpha == 1 else f"e{subscript(stripe)}(file {file})"

    sums: dict[int, list[str]] = {node: [] for node in sorted(game.coalition)}
    for place, vector in zip(view.places, view.vectors, strict=True):
        terms = [(value, stripe_name(file, stripe)) for file, stripe, value in vector]
        terms += [(coefficient, subscript(name)) for name, coefficient in place.mask]
        sums[place.node].append(" + ".join(name if c == 1 else f"{c}·{name}" for c, name in terms) or "0")
    lines = {node: ", ".join(own) or "nothing" for node, own in sums.items()}
    text = "; ".join(f"node {node}: {line}" if len(lines) > 1 else line for node, line in lines.items())
    return textwrap.shorten(text, LONGEST_LINE, placeholder=" …")


def _term(coefficient: int, name: str) -> str:
    return subscript(name) if coefficient == 1 else f"{coefficient}{subscript(name)}"


def _title(game: Game, when: str, rest: str) -> str:
    return f"One random sample of the queries to {named('node', game.coalition)} {when}. {rest}".strip()
