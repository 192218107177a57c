"""A grid of counts, and a key for a grid with no axes, in which each square is one whole set of queries."""

from collections.abc import Mapping

from markupsafe import Markup

from robustpir.display import svg
from robustpir.display.markup import html_table, join, tag
from robustpir.toolkit import named

from .. import grids, parts
from .guessing_game import Game
from .samples import in_a_line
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
    """Numbers each square as it is first seen, and keeps the queries that it stands for."""

    def __init__(self, game: Game, tally: Tally) -> None:
        self._game, self._tally = game, tally
        self.queries: dict[Square, str] = {}
        self.note()

    def note(self) -> None:
        """Call it after each draw."""
        for wanted, square in self._tally.latest.items():
            if square not in self.queries:
                is_last = len(self.queries) == MOST_VIEWS - 1
                self.queries[square] = "any other" if is_last else in_a_line(self._game, self._tally.runs[wanted])

    def numbers(self) -> Markup:
        """To lay over a grid of counts."""
        side = len(self._tally.statistic.labels)
        if side > MOST_NUMBERED:
            return join()
        step, drawn = SQUARES / side, []
        for number, (x, y) in enumerate(self.queries, 1):
            drawn.append(svg.text(LEFT + step * x + 3, SQUARES - step * (y + 1) + 8, f"#{number}", 11))
        return join(drawn)

    def html(self) -> Markup:
        """The first squares, with their counts for each of the two files."""
        rows = [
            [f"#{number}", queries, *(counts[square] for counts in self._tally.counts.values())]
            for number, (square, queries) in enumerate(self.queries.items(), 1)
        ]
        files = [f"file {self._game.name(file)} wanted" for file in self._game.pair]
        table = html_table(["square", f"queries to {named('node', self._game.coalition)}", *files], rows[:MOST_LISTED])
        rest = f"The first {MOST_LISTED} of {len(rows)}, from the bottom left." if rows[MOST_LISTED:] else ""
        return parts.figure("numbers.key", "What each square is", table, tag("span.faint", rest))

    def lines(self) -> list[str]:
        """The same list, for under a picture."""
        listed = list(self.queries.values())[:MOST_LISTED]
        return [f"#{number}: {queries}" for number, queries in enumerate(listed, 1)]
