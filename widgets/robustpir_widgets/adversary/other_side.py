"""The other side of a symmetric scheme: what an honest but curious client can learn, with and without shared rows."""

from markupsafe import Markup

from robustpir.display.markup import html_table, sentence, subscript, tag
from robustpir.toolkit import DATABASE_PRIVACY, Cell, CuriousClient, Down

from .. import grids, parts
from .guessing_game import Game

MOST_ANSWERS, MOST_TERMS = 8, 5
BATCHES = {1: "Retrieve again", 50: "Retrieve 50 times"}


class OtherSide:
    def __init__(self, game: Game, down: Down) -> None:
        self._game, self.client = game, CuriousClient(game.scheme, down)
        self.retrieve()

    def retrieve(self) -> None:
        self.latest = self.client.peek()

    def html(self) -> Markup:
        hidden, client, rows = self._game.report.database_private, self.client, self._rows()
        others = "The other file is" if len(self._game.files) == 2 else "The other files are"
        return tag(
            "div.card.other-side",
            tag("b", "The other side: you are the client"),
            sentence(hidden, DATABASE_PRIVACY[hidden], neither="? "),
            tag(
                "p",
                f"You fetch file {self._game.name(1)} by the rules. {others} one of two that you know, X or Y. You "
                "know your own queries, so you can work out what each would answer, and compare. (The claim is about "
                "the answers: the catalogue's digests would let you test a guess.)",
            ),
            parts.figure("numbers.seen", self._title(), html_table(rows[0], rows[1:])),
            parts.bar(
                tag("span.choice", [parts.button(label, f"peek {count}") for count, label in BATCHES.items()]),
                tag("span", "You could tell X from Y"),
                tag("span.fact.bare", "without shared rows: ", tag("b", f"{client.told_bare} of {client.rounds}")),
                tag("span.fact.masked", "with them: ", tag("b", f"{client.told_masked} of {client.rounds}")),
            ),
            style="margin-top: 10px",
        )

    def picture(self) -> Markup:
        return grids.table(self._title(), self._rows())

    def _title(self) -> str:
        count = len(self.latest.cells)
        cut = f" The first {MOST_ANSWERS} of {count:,} answers are shown." if count > MOST_ANSWERS else ""
        return f"The answers in the latest retrieval, where the nodes held {self.latest.truth}.{cut}"

    def _rows(self) -> list[list[object]]:
        peek = self.latest
        rows: list[list[object]] = [["query", "X would give", "Y would give", "without shared rows", "with them"]]
        for index, ((node, _), cell) in enumerate(list(peek.cells.items())[:MOST_ANSWERS]):
            answers = [*peek.expected.values(), peek.bare, peek.masked]
            rows.append([f"node {node}: {_written(cell)}", *(int(column[index]) for column in answers)])
        return [*rows, ["it could be", "", "", " or ".join(peek.fit_bare), " or ".join(peek.fit_masked)]]


def _written(cell: Cell) -> str:
    start = Cell(cell[:MOST_TERMS]).written(subscript)
    return f"{start}+…" if len(cell) > MOST_TERMS else start
