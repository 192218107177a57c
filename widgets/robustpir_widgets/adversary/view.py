"""What the nodes see, and whether that is enough to guess the file."""

import secrets
import time
from collections.abc import Iterator
from functools import partial

from markupsafe import Markup

import robustpir as rp
from robustpir.display import svg
from robustpir.display.markup import join, sentence, tag
from robustpir.toolkit import bits_of_choice, counted, named, shared_rows

from .. import grids, parts
from ..verdicts import scenario_line
from ..view import Pictures, View
from .guessing_game import Flaw, Game, first_coalition, flaws_of
from .other_side import OtherSide
from .samples import samples_for
from .squares import BELOW, LEFT, SQUARES, Key, grid_of_counts
from .view_histogram import Tally, WholeViews

FLAWS = {
    "none": "nothing",
    "reuse": "reuse a pad",
    "order": "no shuffle",
    "hide": "no permutation",
    "collusion": "more nodes collude",
    "seed": "the seed is known",
}
AUTOMATIC_ROUNDS = 50
BATCHES = (1, 20, 500)
SECONDS, FRAME = 3.0, 0.15  # the most that a batch may take, and the time between its redrawings


class Adversary(View):
    """Play a node or a coalition: draw samples of what it sees, guess the file, then break an assumption and win.

    Where the nodes share rows, play the client too, and look for the other files.

    >>> adversary = Adversary(rp.SunJafarPIR(rp.Code.replication(2)), colluding={1})
    >>> adversary.act("flaw", "order")  # what a click on "no shuffle" does
    >>> adversary.act("automatic")
    >>> adversary.right == adversary.rounds > 0
    True
    """

    flaw: Flaw = "none"
    other_side: OtherSide | None = None
    _playing: object = None
    _remark = ""

    def draw(self) -> None:
        session, flaws = self.session, self._flaws()
        self.flaw = self.flaw if self.flaw in flaws else "none"
        playing = session.scheme, session.down, frozenset(session.scenario.colluding), self.flaw
        if self._playing != playing:
            self._start()
            self._playing = playing
        private, verdict = self.game.verdict()
        self.panel.show(
            scenario_line(session, *self._left_out()),
            parts.bar(
                parts.node_switches("collude", session.scheme.code.n, self.game.coalition, "You are"),
                parts.choice("flaw", flaws, self.flaw, "Break"),
            ),
            sentence(private, verdict, "verdict", neither="? "),
            tag("p", self._introduction()),
            parts.bar(
                tag("span.choice", [parts.button(f"Draw {count} more", f"sample {count}") for count in BATCHES]),
                tag("span.fact.samples", tag("b", counted(self.tally.samples, "sample")), " for each file"),
                self._bits(),
                tag("span", self._remark),
            ),
            tag("div.row.cards", [self._card(wanted) for wanted in self.game.pair], self._mystery()),
            self._key.html() if self._key else "",
            self.other_side.html() if self.other_side else "",
        )

    def _left_out(self) -> Iterator[str]:
        if len(self.game.files) != self.session.run.catalogue.m:
            yield f"This game is played with {len(self.game.files)} files."
        if self.session.scenario.lying:
            yield "No node lies in this game, because a lie does not change the queries."

    def _flaws(self) -> dict[Flaw, str]:
        flaws = {flaw: FLAWS[flaw] for flaw in flaws_of(self.session.scheme)}
        if self.session.scheme.secret.hide == "mix":
            flaws["hide"] = "no mixing"
        return flaws

    def _start(self) -> None:
        scheme, down = self.session.scheme, self.session.down
        coalition = self.session.scenario.colluding or first_coalition(self.session.run, down)
        self.game = Game(scheme, coalition, down, self.flaw)
        self.tally, self.dealt = Tally(self.game), self.game.deal()
        self._samples = samples_for(self.game, self.tally.statistic)
        self._key = Key(self.game, self.tally) if isinstance(self.tally.statistic, WholeViews) else None
        self.other_side = OtherSide(self.game, down) if shared_rows(self.game.report.table) else None
        self.right = self.rounds = 0
        self.outcome = self._remark = ""

    def _introduction(self) -> str:
        first, second = map(self.game.name, self.game.pair)
        return (
            f"{self._samples.introduction} "
            f"One sample proves nothing: if the scheme is private, each is as likely for file {first} as for file "
            f"{second}, and the two grids fill alike, give or take chance. {self.tally.statistic.description}"
        )

    def _bits(self) -> Markup:
        if not self.game.tell:
            return join()
        leakage = bits_of_choice(self.game.tell.observer.bits, len(self.game.files))
        return tag("span.fact.bits", "leakage: ", tag("b", leakage))

    def _card(self, wanted: int) -> Markup:
        grid = svg.group(self._counts(wanted, marking=True), transform="translate(0 2)")
        size, run = (LEFT + SQUARES + 2, SQUARES + BELOW), self.tally.runs[wanted]
        return tag(
            "div.card",
            tag("b", f"When file {self.game.name(wanted)} is wanted"),
            svg.picture(*size, grid, label=self._in_words(wanted)),
            self._samples.html(run, self.tally.seeds[wanted], "The latest random sample"),
            tag("p.faint.chances", self._chances(run)) if self.game.tell else "",
        )

    def _chances(self, run: rp.Run) -> str:
        """What the real queries of one run say of the wanted file."""
        if not self.game.tell:
            return ""
        chances = {self.game.name(file): chance for file, chance in self.game.tell.chances(run).items() if chance}
        if len(chances) == 1:
            return f"Only file {next(iter(chances))} gives such queries."
        return f"Given such queries, the chances are {', '.join(f'{p} for file {f}' for f, p in chances.items())}."

    def _mystery(self) -> Markup:
        run, seed = self.dealt
        title = "One random sample" if seed is None else f"One random sample, from the seed {seed}"
        return tag(
            "div.card",
            tag("b", "Which file is wanted now?"),
            self._samples.html(run, seed, title),
            parts.bar([parts.button(f"It is file {self.game.name(f)}", f"guess {f}") for f in self.game.files]),
            parts.bar(parts.button(f"Let the computer play {AUTOMATIC_ROUNDS} rounds", "automatic")),
            parts.bar(
                tag("span.fact.score", "Score ", tag("b", f"{self.right} of {self.rounds}"), role="status"),
                tag("span", self.outcome),
            ),
            self._in_the_long_run(),
        )

    def _in_the_long_run(self) -> Markup:
        if not self.game.tell:
            return join()
        so_far = f"So far {self.right / self.rounds:.0%}. " if self.rounds else ""
        best, blind = float(self.game.tell.wins), 1 / len(self.game.files)
        return tag("p.wins", f"{so_far}In the long run the best guess wins {best:.0%}, and a blind one {blind:.0%}.")

    def _counts(self, wanted: int, *, marking: bool) -> Markup:
        most = max(max(counts.values()) for counts in self.tally.counts.values())
        latest = self.tally.latest[wanted] if marking else None
        grid = grid_of_counts(self.tally.statistic, self.tally.counts[wanted], latest, most)
        return join(grid, self._key.numbers() if self._key else "")

    def _in_words(self, wanted: int) -> str:
        counts, squares = self.tally.counts[wanted], len(self.tally.statistic.labels) ** 2
        return (
            f"File {self.game.name(wanted)}: {counted(counts.total(), 'sample')} in {len(counts)} of {squares} "
            f"squares, at most {max(counts.values())} in one"
        )

    def pictures(self) -> Pictures:
        pictures: Pictures = {"Distributions": self._distributions}
        for wanted, run in self.tally.runs.items():
            file, seed = f"file {self.game.name(wanted)}", self.tally.seeds[wanted]
            pictures[f"Sample for {file}"] = partial(self._samples.picture, run, seed, f"when {file} is wanted")
        files = "two" if len(self.game.files) == 2 else len(self.game.files)
        when = f"when one of the {files} files is wanted"
        pictures["Sample to guess"] = partial(self._samples.picture, *self.dealt, when)
        if self.other_side:
            pictures["The client's answers"] = self.other_side.picture
        return pictures

    def _distributions(self) -> Markup:
        each, samples = LEFT + SQUARES + 24, counted(self.tally.samples, "sample")
        title = f"What {named('node', self.game.coalition)} saw, in {samples} for each file. {self.game.verdict()[1]}"
        heading, top = grids.caption(title, 2 * each)
        drawn = []
        for wanted, x in zip(self.game.pair, (grids.MARGIN, grids.MARGIN + each), strict=True):
            name = f"When file {self.game.name(wanted)} is wanted"
            drawn.append(svg.text(x + LEFT + SQUARES / 2, top + 12, name, 16, "middle", font_weight="bold"))
            drawn.append(svg.group(self._counts(wanted, marking=False), transform=f"translate({x} {top + 30})"))
        under = top + 30 + SQUARES + BELOW
        for line in [self.tally.statistic.description, *(self._key.lines() if self._key else [])]:
            footing, under = grids.caption(line, 2 * each, under)
            drawn.append(footing)
        return svg.picture(2 * (each + grids.MARGIN), under, heading, drawn, label=title)

    def on_collude(self, node: str) -> None:
        if not (coalition := self.game.coalition ^ {int(node)}):
            raise ValueError("you play at least one node: choose another before you drop this one")
        self.session.change(colluding=coalition)

    def on_flaw(self, flaw: Flaw) -> None:
        self.flaw = flaw

    def on_sample(self, count: str | int) -> None:
        began = drawn_at = time.monotonic()
        self._remark = ""
        for done in range(int(count)):
            if time.monotonic() - began > SECONDS:
                self._remark = f"Each is a whole retrieval, and there was time for {done}."
                break
            self.tally.draw()
            if self._key:
                self._key.note()
            if time.monotonic() - drawn_at > FRAME:
                self.draw()
                drawn_at = time.monotonic()

    def on_guess(self, guess: str | int) -> None:
        run = self.dealt[0]
        said = f"{'Right' if int(guess) == run.wanted else 'Wrong'}: it was file {self.game.name(run.wanted)}."
        self.outcome = f"{said} {self._chances(run)}".strip()
        self._score(int(guess))

    def _score(self, guess: int) -> None:
        self.rounds += 1
        if guess == self.dealt[0].wanted:
            self.right += 1
        self.dealt = self.game.deal()

    def on_automatic(self, _: str) -> None:
        began, played, tossed = time.process_time(), 0, 0
        while played < AUTOMATIC_ROUNDS and (played < 2 or time.process_time() - began < SECONDS):
            guess = self.game.attack(*self.dealt)
            self._score(guess or secrets.choice(self.game.files))
            played += 1
            if guess is None:
                tossed += 1
        blindly = "tossed a coin" if len(self.game.files) == 2 else "guessed blindly"
        if tossed == played:
            self.outcome = f"It knew no attack, and {blindly}."
        elif tossed:
            self.outcome = f"It had something to go by {counted(played - tossed, 'time')}, and otherwise {blindly}."
        elif self.game.tell and self.game.tell.wins < 1:
            self.outcome = f"It named the likeliest file {played} times."
        else:
            self.outcome = f"It worked out the file {played} times."

    def on_peek(self, count: str | int) -> None:
        began = time.process_time()
        for _ in range(int(count)):
            if self.other_side and time.process_time() - began < SECONDS:
                self.other_side.retrieve()
