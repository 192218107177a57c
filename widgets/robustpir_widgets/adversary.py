"""What the nodes see, and whether that is enough to guess the file."""

import secrets
from typing import Any

import numpy as np
from markupsafe import Markup

import robustpir as rp
from robustpir.analysis.game import Flaw, Game
from robustpir.markup import join, named, tag

from . import parts
from .view import View

FLAWS = {"none": "nothing", "reuse": "reuse a pad", "collusion": "more nodes collude", "seed": "the seed is known"}
MOST_ROWS = 8
MOST_STRIPES = 6
AUTOMATIC_ROUNDS = 50


class Adversary(View):
    """Play a node or a coalition: guess the file and keep score, then break an assumption and win every time."""

    flaw: Flaw = "none"
    _playing: object = None

    def draw(self) -> None:
        session = self.session
        coalition = frozenset(session.scenario.colluding) or frozenset([min(3, session.scheme.code.n)])
        flaws = FLAWS if session.scheme.padded else {name: FLAWS[name] for name in ("none", "seed")}
        self.flaw = self.flaw if self.flaw in flaws else "none"
        if self._playing != (playing := (session.scheme, session.down, coalition, self.flaw)):
            self.game = Game(session.scheme, coalition, session.down, self.flaw)
            self.right = self.rounds = 0
            self.outcome, self._playing = "", playing
            self.examples, self.dealt = [self.game.run(1), self.game.run(2)], self.game.deal()
        game, (mystery, seed) = self.game, self.dealt
        private, verdict = game.report.verdicts()[0]
        if seed is not None:
            self.examples = [game.run(1, seed), game.run(2, seed)]
            private, verdict = (
                False,
                f"The seed is {seed}, so the nodes can draw the same pads, try both files and compare.",
            )
        leak = game.report.leak
        combined = tag("tr.witness", tag("th", "combined"), _entries(leak.combine(mystery), mystery)) if leak else ""
        guesses = [parts.button(f"It is file {f}", f"guess {f}") for f in (1, 2)]
        self.panel.show(
            parts.bar(
                parts.node_switches("collude", session.scheme.code.n, game.coalition, "You are"),
                parts.choice("flaw", flaws, self.flaw, "Break"),
            ),
            tag("p.good.verdict" if private else "p.bad.verdict", "✓ " if private else "✗ ", verdict),
            tag(
                "div.row",
                [_view(run, game.coalition, f"If file {run.wanted} is wanted") for run in self.examples],
                _view(mystery, game.coalition, "Which is wanted now?", combined),
            ),
            parts.bar(
                guesses,
                parts.button(f"Let the computer play {AUTOMATIC_ROUNDS} rounds", "automatic"),
                tag("span.fact.score", "Score ", tag("b", f"{self.right} of {self.rounds}"), role="status"),
                tag("span", self.outcome),
            ),
        )

    def on_collude(self, node: str) -> None:
        if not (coalition := self.game.coalition ^ {int(node)}):
            raise ValueError("you play at least one node: choose another before you drop this one")
        self.session.change(colluding=coalition)

    def on_flaw(self, flaw: Flaw) -> None:
        self.flaw = flaw

    def on_guess(self, guess: str | int) -> None:
        wanted = self.dealt[0].wanted
        self.right, self.rounds = self.right + (int(guess) == wanted), self.rounds + 1
        self.outcome = f"{'Right' if int(guess) == wanted else 'Wrong'}: it was file {wanted}."
        self.dealt = self.game.deal()

    def on_automatic(self, _: str) -> None:
        table, tossed = self.dealt[0].table, 0
        rounds = min(AUTOMATIC_ROUNDS, max(2, 40_000 // (table.n * table.d)))
        for _round in range(rounds):
            guess = self.game.attack(*self.dealt)
            tossed += guess is None
            self.on_guess(guess or 1 + secrets.randbelow(2))
        self.outcome = "It knew no attack, and tossed a coin." if tossed else f"It worked out the file {rounds} times."


def _view(run: rp.Run, coalition: frozenset[int], title: str, *more: object) -> Markup:
    seen = [(s, j, i) for j in sorted(coalition) for i, s in enumerate(run.table.sent_to(j))]
    rows = [
        tag(
            "tr",
            tag("th", f"node {j}, " * (len(coalition) > 1), f"subquery {s}"),
            _entries(run.queries.matrices[j - 1][i], run),
        )
        for s, j, i in sorted(seen)[:MOST_ROWS]
    ]
    width = min(run.catalogue.alpha, MOST_STRIPES)
    head = tag("tr", tag("th"), [tag("th.opens", f"file {f}", colspan=width) for f in (1, 2)])
    cut = len(seen) > MOST_ROWS or run.catalogue.alpha > width
    rest = (
        tag("span.faint", f"part of {len(seen):,} queries")
        if cut
        else ""
        if seen
        else f"{named('node', coalition)}: no query"
    )
    return tag("figure.numbers.seen", tag("figcaption", title), tag("table.grid", head, rows, *more), rest)


def _entries(vector: Any, run: rp.Run) -> Markup:
    halves = np.asarray(vector).reshape(2, run.catalogue.alpha)[:, :MOST_STRIPES].tolist()
    return join([tag("td" if i else "td.opens", value) for half in halves for i, value in enumerate(half)])
