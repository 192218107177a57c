"""Names for the squares of a grid that has no axes, in which each square is one whole set of queries."""

from collections.abc import Callable

from markupsafe import Markup

import robustpir as rp
from robustpir import svg
from robustpir.analysis.tally import MOST_VIEWS, Square, Tally
from robustpir.markup import html_table, join, tag

from . import grids

MOST_LISTED = 12
MOST_NUMBERED = 6  # squares along a side; past this, a square has room for its count alone


class Key:
    """Numbers each square as it is first seen, and keeps the queries that it stands for, in `words`."""

    def __init__(self, tally: Tally, words: Callable[[rp.Run], str]) -> None:
        self._tally, self._words = tally, words
        self.queries: dict[Square, str] = {}
        self.note()

    def note(self) -> None:
        """Call it after each draw."""
        for wanted, square in self._tally.latest.items():
            if square not in self.queries:
                is_last = len(self.queries) == MOST_VIEWS - 1
                self.queries[square] = "any other" if is_last else self._words(self._tally.runs[wanted])

    def numbers(self) -> Markup:
        """To lay over a grid of counts."""
        side = len(self._tally.statistic.labels)
        if side > MOST_NUMBERED:
            return join()
        step = grids.SQUARES / side
        return join(
            [
                svg.text(grids.LEFT + step * x + 3, grids.SQUARES - step * (y + 1) + 8, f"#{number}", 11)
                for number, (x, y) in enumerate(self.queries, 1)
            ]
        )

    def html(self, heading: str, files: list[str]) -> Markup:
        """The first squares, with their counts for each of the two `files`."""
        rows = [
            [f"#{number}", queries, *(counts[square] for counts in self._tally.counts.values())]
            for number, (square, queries) in enumerate(self.queries.items(), 1)
        ]
        table = html_table(["square", heading, *(f"file {file} wanted" for file in files)], rows[:MOST_LISTED])
        rest = f"The first {MOST_LISTED} of {len(rows)}, from the bottom left." if rows[MOST_LISTED:] else ""
        return tag("figure.numbers.key", tag("figcaption", "What each square is"), table, tag("span.faint", rest))

    def lines(self) -> list[str]:
        """The same list, for under a picture."""
        listed = list(self.queries.values())[:MOST_LISTED]
        return [f"#{number}: {queries}" for number, queries in enumerate(listed, 1)]
