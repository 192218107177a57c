"""A grid of counts, and a key for a grid with no axes, in which each square is one whole set of queries."""

from collections.abc import Callable, Mapping

from markupsafe import Markup

import robustpir as rp
from robustpir import svg
from robustpir.markup import html_table, join, tag

from .. import grids
from .view_histogram import MOST_VIEWS, Square, Statistic, Tally

SQUARES, LEFT, BELOW = 240, 56, 52  # the side of a grid of counts, and the room for its axes
MOST_LISTED = 12
MOST_NUMBERED = 6  # squares along a side; past this, a square has room for its count alone


def grid_of_counts(statistic: Statistic, counted: Mapping[Square, int], latest: Square | None, most: int) -> Markup:
    """Squares that darken with their counts, up to `most`. It takes LEFT + SQUARES by SQUARES + BELOW."""
    labels = statistic.labels
    step = SQUARES / len(labels)

    def corner(square: Square) -> tuple[int, int]:
        return round(LEFT + step * square.x), round(SQUARES - step * (square.y + 1))

    drawn = []
    for square in (Square(x, y) for x in range(len(labels)) for y in range(len(labels))):
        (x, y), count = corner(square), counted.get(square, 0)
        tint = f"{0.62 * count / most:.2f}"
        drawn.append(svg.box(x, y, step, step, fill=svg.ACCENT, fill_opacity=tint, stroke="#8c8c8c", stroke_width=0.6))
        size = min(grids.SIZE, round((step - 2) / svg.width_of(str(most), 1)))
        drawn.append(svg.text(x + step / 2, y + step / 2, count or "", size, "middle"))
    for i, label in enumerate(labels):
        drawn.append(svg.text(LEFT + step * (i + 0.5), SQUARES + 13, label, 14, "middle"))
        drawn.append(svg.text(LEFT - 6, SQUARES - step * (i + 0.5), label, 14, "end"))
    drawn.append(svg.text(LEFT + SQUARES / 2, SQUARES + 35, statistic.across, 15, "middle"))
    drawn.append(svg.text(0, 0, statistic.upward, 15, "middle", transform=f"translate(12 {SQUARES // 2}) rotate(-90)"))
    if latest:
        drawn.append(grids.frame(*corner(latest), step, step))
    return join(drawn)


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
        step = SQUARES / side
        return join(
            [
                svg.text(LEFT + step * x + 3, SQUARES - step * (y + 1) + 8, f"#{number}", 11)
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
