"""Decoding, one step at a time."""

from collections.abc import Container
from functools import partial

from markupsafe import Markup

import robustpir as rp
from robustpir.display.drawing import cell_html, draw, key, symbol_html
from robustpir.display.markup import join, tag
from robustpir.toolkit import Fact, Position, named

from . import parts, run_facts
from .queries import PAGE_CELLS
from .scene import frame
from .scene.story import Story
from .view import Pictures, View

POINT = "Point at a number on the left to see which answers it came from. Each row's first symbol is shown."
MOST_FACTS = 12
MOST_STRIPES = 8


class Decoder(View):
    """Point at any number that was worked out, and the answers that it came from light up.

    >>> view = Decoder(rp.SunJafarPIR(rp.Code.replication(2)))
    >>> view.act("step", "next")
    >>> "so subtract it from" in view.still()
    True
    """

    step = 1

    def draw(self) -> None:
        run = self.session.run
        count = len(run.steps)
        self.step = max(1, min(self.step, count))
        moves = {"⇤": ("first step", 1), "←": ("previous step", self.step - 1)}
        moves |= {"→": ("next step", self.step + 1), "⇥": ("last step", count)}
        buttons = []
        for sign, (name, to) in moves.items():
            enabled = 1 <= to <= count and to != self.step
            buttons.append(parts.button(sign, f"step {name}", enabled=enabled, aria_label=name, title=name))
        controls = parts.bar(tag("span.choice", buttons), tag("span.counter", f"Step {self.step:,} of {count:,}"))
        work = tag("div.working", controls, card(run, self.step)) if count else tag("p", "Nothing can be decoded yet.")
        table = answers(run, self.step, self.session.silent)
        self.panel.show(parts.result(run), tag("div.row", work, table), parts.hint(POINT))

    def pictures(self) -> Pictures:
        story = Story.of(self.session)
        beats = story.beats(5)
        beat = next((beat for beat in beats if beat.step == self.step), beats[-1])
        return {"This step of decoding": partial(frame.still, story, beat)}

    def on_step(self, name: str) -> None:
        self.step = {"first": 1, "previous": self.step - 1, "next": self.step + 1, "last": 10**9}[name.split()[0]]


def answers(run: rp.Run, step: int, silent: Container[int]) -> Markup:
    """The table, with the first symbol of each answer."""
    rows = run.answers()
    used = {s for current in run.steps[step - 1 : step] for fact in current.given for _, s in fact.sources}
    is_narrow = run.table.d <= (12 if run.scheme.secret.files else 6)

    def content(at: Position) -> Markup:
        asked = tag("small.asked", cell_html(run.table[at])) if is_narrow else ""
        return join(asked, tag("b.answer", int(rows[at][0])) if at in rows else "?")

    lost, unused = run.progress.lost, run_facts.not_awaited(run, silent)
    table = draw(run.table, lost=lost, unawaited=unused, keep=used, most=PAGE_CELLS, content=content)
    return tag("div.answers", table)


def card(run: rp.Run, number: int) -> Markup:
    step = run.steps[number - 1]
    sources = frozenset().union(*(fact.sources for fact in step.given))
    chips = [join(symbol_html(symbol), " ") for symbol in step.unknowns[:6]]
    title = tag("p.title", chips, tag("b", step.title))
    equations = tag("table.equations", _facts("From", step.given), _facts("we get", step.found))
    return tag("div", title, equations, _recovered(run, number), data_marks=_keys(sources))


def _facts(label: str, facts: tuple[Fact, ...]) -> list[Markup]:
    rows: list[Markup] = []
    for fact in facts[:MOST_FACTS]:
        equation = tag("td", fact.expression, "\u00a0=\u00a0", tag("b", fact.value), **_pointing(fact))
        rows.append(tag("tr", tag("th.faint", "" if rows else label), equation, tag("td.faint", fact.how)))
    if len(facts) > MOST_FACTS:
        rows.append(tag("tr", tag("th"), tag("td.faint", f"… and {len(facts) - MOST_FACTS} more")))
    return rows


def _recovered(run: rp.Run, steps: int) -> Markup:
    k, solved = run.catalogue.code.k, run_facts.solved(run, steps)
    last = min(run.catalogue.alpha, max([MOST_STRIPES, *solved]))
    stripes = range(max(1, last - MOST_STRIPES + 1), last + 1)

    def entry(stripe: int, block: int) -> Markup:
        if stripe not in solved:
            return tag("td.faint", "?")
        fact = solved[stripe][block]
        return tag("td.symbol", f"{fact.expression} = " if k <= 4 else "", tag("b", fact.value), **_pointing(fact))

    head = tag("tr", [tag("th", parts.stripe_chip(run, s)) for s in stripes])
    rows = [tag("tr", [entry(s, block) for s in stripes]) for block in range(min(k, MOST_FACTS))]
    return parts.figure("numbers", f"{run_facts.file_name(run, run.wanted)} so far", tag("table.grid", head, rows))


def _pointing(fact: Fact) -> dict[str, object]:
    nodes, subqueries = {j for j, _ in fact.sources}, {s for _, s in fact.sources}
    source = f"{len(fact.sources):,} answers of {named('node', nodes)}"
    if len(subqueries) <= 8:
        noun = "subquery" if len(subqueries) == 1 else "subqueries"
        source = f"the answers of {named('node', nodes)} in {noun} {', '.join(map(str, sorted(subqueries)))}"
    note = f"{fact.expression} = {fact.value} comes from {source}."
    return {"data_note": note, "data_lights": _keys(fact.sources), "tabindex": -1}


def _keys(positions: frozenset[Position]) -> str:
    return " ".join(map(key, sorted(positions)[:1000]))
