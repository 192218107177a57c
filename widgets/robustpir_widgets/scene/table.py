"""The query table, laid along the wires from the client to its nodes."""

from collections.abc import Callable
from itertools import takewhile
from typing import NamedTuple

from markupsafe import Markup

import robustpir as rp
from robustpir.display import appearance, svg
from robustpir.display.drawing import key
from robustpir.display.markup import join
from robustpir.toolkit import Cell, DecodingStep, Fact, Position, Symbol, sends_ahead

from .. import run_facts
from ..queries import note, plain
from . import marks
from .beats import Beat
from .layout import HEADER, LARGE, SMALL, Box, Layout, window
from .nodes import is_off
from .story import Story

STACKED_ROW = 76
NO_ANSWER = {"lost": ("✕ lost", "✕"), "not awaited": ("unused", "–"), "held": ("held", "–")}  # in full, and in short
LEAKING: dict[str, object] = {"fill": svg.COALITION, "fill_opacity": 0.2, "stroke": svg.BAD, "stroke_width": 3}


class Columns(NamedTuple):
    """The subqueries on show, out of `total`."""

    shown: range
    total: int
    width: float
    size: float  # of a cell's text
    answer: float  # the room for an answer
    is_stacked: bool = False  # whether a cell's terms may take two lines

    @classmethod
    def of(cls, table: rp.QueryTable, count: int, order: int, layout: Layout, focus: int) -> "Columns":
        size = LARGE - 1 if layout.two_lines else SMALL + 1
        label = max([marks.cell_width(cell, size) for cell in table.distinct] + [size * 3.6]) + 14
        answer = marks.pitch(order, size) + 8
        needed = max(label, answer + 28) if layout.two_lines else label + answer
        space = layout.lanes.width - 8
        room = max(1, int(space // needed))
        opening = table.layers[table.layer_of(min(focus, table.d)) - 1].start if table.d else 1
        return cls(window(count, room, focus, opening), count, space / room, size, answer)

    def stacked(self, table: rp.QueryTable, layout: Layout, focus: int) -> "Columns":
        """Narrower ones, if these do not show the whole table and the rows are high enough."""
        if len(self.shown) == self.total or layout.row_height < STACKED_ROW:
            return self
        label = max([marks.stacked_width(cell, SMALL) for cell in table.distinct] + [self.answer, 36])
        space = layout.lanes.width - 8
        room = min(self.total, int(space // (label + 10)))
        if room <= len(self.shown):
            return self
        return self._replace(shown=window(self.total, room, focus), width=space / room, size=SMALL, is_stacked=True)

    def box(self, layout: Layout, at: Position) -> Box:
        row = layout.row(layout.lanes, at[0])
        return Box(row.x + (at[1] - self.shown.start) * self.width + 2, row.y, self.width - 5, row.height)


def draw(story: Story, beat: Beat, layout: Layout, focus: int | None) -> Markup:
    table, order = story.table(beat), story.run.catalogue.code.gf.order
    news = _focus(story, beat, layout)
    columns = Columns.of(table, beat.planned, order, layout, focus or news)
    if story.notation.named_files or story.shared or sends_ahead(story.run.scheme):  # their cells are long
        columns = columns.stacked(table, layout, focus or news)
    if not focus and beat.kind == "step" and story.notation.named_files:  # a step's cells lie all over the table
        start = min(news, table.d - len(columns.shown) + 1)
        columns = columns._replace(shown=range(start, start + len(columns.shown)))
    return grid(story, beat, layout, table, columns, Cells(story, beat, layout, columns).draw, beat.planned)


def grid(
    story: Story,
    beat: Beat,
    layout: Layout,
    table: rp.QueryTable,
    columns: Columns,
    cell: Callable[[Position], Markup],
    headed: int,
) -> Markup:
    """The wires, and each `cell` on show. The first `headed` subqueries get a heading."""
    drawn = [svg.group(_header(layout, table, columns, headed, _titles(story, beat)))]
    for node in range(1, layout.rows + 1):
        y, off = layout.row(layout.lanes, node).centre[1], is_off(story, beat, node)
        style = {"stroke": svg.BAD, "stroke_dasharray": "8 6"} if off else {"stroke": svg.ACCENT, "stroke_opacity": 0.6}
        drawn.append(svg.line(layout.lanes.x - 8, y, layout.lanes.right, y, stroke_width=2, **style))
    # A group for each row, so that a longer row does not move the others' elements, which the page would then redo.
    rows = [
        svg.group([marks.piece(f"cell {node} {s}", cell((node, s))) for s in columns.shown])
        for node in range(1, layout.rows + 1)
    ]
    return join(drawn, rows)


def _focus(story: Story, beat: Beat, layout: Layout) -> int:
    """The subquery in which the news is."""
    if beat.batch:
        return beat.batch[0]
    if beat.kind == "step":
        return min((fact.cell[1] for fact in story.step(beat).given if fact.cell), default=1)
    # A narrow page has room for so few that, at the end, it would hide Layer 2 altogether.
    if beat.kind == "lost" or (beat.kind == "done" and beat.planned and layout.narrow):
        return story.run.table.layers[story.run.table.layer_of(beat.planned) - 1][0]
    return 1


def _titles(story: Story, beat: Beat) -> dict[int, str]:
    """Of the layers that go by something other than their number."""
    if sends_ahead(story.run.scheme):
        return dict(enumerate(story.run.table.layer_titles, 1))
    secret = story.run.scheme.secret
    if (secret.hide or secret.order) and len(story.run.table.layers) == 1:
        hidden = "Stripes mixed" if secret.hide == "mix" else "Stripes permuted"
        return {1: {"write": "As written", "hide": hidden, "shuffle": "Shuffled"}.get(beat.kind, "As sent")}
    return {}


def _header(layout: Layout, table: rp.QueryTable, columns: Columns, headed: int, titles: dict[int, str]) -> Markup:
    top, drawn, layers = layout.lanes.y, [], table.layers
    if columns.total > table.d:  # a planner's next subquery is not in the table yet
        layers = layers[0], range(layers[0].stop, columns.total + 1)
    named = [titles.get(number, f"Layer {number}") for number in range(1, len(layers) + 1)]
    for title, shown, _ in appearance.brackets(named, layers, columns.shown):
        left, right = columns.box(layout, (1, shown[0])).x, columns.box(layout, (1, shown[-1])).right
        drawn.append(marks.bold(left + 2, top + 9, title, size=SMALL))
        drawn.append(svg.line(left, top + 21, right, top + 21, stroke_width=2, stroke_opacity=0.5))
    for s in range(columns.shown.start, min(columns.shown.stop, headed + 1)):
        x, y = columns.box(layout, (1, s)).centre[0], top + HEADER - 12
        is_named = s == columns.shown.start and svg.width_of(f"subquery {s}", SMALL) < columns.width + 4
        drawn.append(marks.faint(x, y, f"subquery {s}" if is_named else s, "middle"))
    if len(columns.shown) < columns.total:
        x, first, last = layout.buttons.x + 2, columns.shown[0], columns.shown[-1]
        if first > 1:
            drawn.append(marks.button(Box(x, top + 1, 28, 21), "←", f"column {first - 1}", "earlier subqueries"))
        if last < columns.total:
            drawn.append(marks.button(Box(x + 31, top + 1, 28, 21), "→", f"column {last + 1}", "later subqueries"))
        span = f"{first:,}–{last:,}" if first < last else f"{first:,}"
        drawn.append(marks.faint(x + 64, top + 11, f"{span} of {columns.total:,}"))
    return join(drawn)


class Cleaned(NamedTuple):
    """What is `left` of an answer after a step, once these symbols are `gone`."""

    step: DecodingStep
    left: Fact
    gone: tuple[Symbol, ...]


def _cleaned(run: rp.Run, steps: int) -> dict[Position, Cleaned]:
    """The cells whose pads have been cancelled, up to the first step that mixes cells with one another."""
    cleaned: dict[Position, Cleaned] = {}
    for step in takewhile(lambda step: not step.tangled, run_facts.steps_done(run, steps)):
        for fact in step.found:
            if step.kind == "subtract" and fact.cell:
                earlier = cleaned[fact.cell].gone if fact.cell in cleaned else ()
                cleaned[fact.cell] = Cleaned(step, fact, earlier + step.unknowns)
    return cleaned


class Cells:
    """Draws each cell as it stands at one beat."""

    def __init__(self, story: Story, beat: Beat, layout: Layout, columns: Columns) -> None:
        self.story, self.beat, self.layout, self.columns = story, beat, layout, columns
        self.table, self.cleaned = story.table(beat), _cleaned(story.run, beat.step)
        self.leaking = {at for leak in story.leaks(beat) for at in leak.weights}
        self.used = {fact.cell for fact in story.step(beat).given} if beat.kind == "step" else set()
        if beat.kind == "liars":
            self.used = set(story.failed_check)
        self.replacements = {why.replaces: at for at, why in story.reasons.items() if at[1] <= beat.planned}

    def draw(self, at: Position) -> Markup:
        story, beat, place = self.story, self.beat, self.columns.box(self.layout, at)
        cell = self.table.columns[at[1] - 1][at[0] - 1]
        if cell is None:
            return join()
        fate = story.fate(at, beat)
        if beat.kind in ("write", "hide"):
            said, opens = plain(cell), "written"
        else:
            said, opens = note(story.run.progress, at, fate, story.reasons, self.replacements), "query"
        label, slot = label_and_slot(self.layout, self.columns, place)
        gone = self.cleaned[at].gone if at in self.cleaned else ()
        cancelled = tuple(symbol for _, symbol in cell if symbol in gone)
        if self.columns.is_stacked:
            terms = marks.stacked_marks(label, cell, self.columns.size, cancelled)
        else:
            terms = marks.cell_marks(*label.centre, cell, self.columns.size, label.width, cancelled)
        face = card(place, **self._style(at, fate))
        query = _query(at, cell, fate, face, terms, said.text, " ".join(said.lights), opens)
        return svg.group(query, self._outcome(at, fate, slot), **self._motion(at, place))

    def _motion(self, at: Position, place: Box) -> dict[str, object]:
        beat = self.beat
        if beat.kind in ("build", "write") and at[1] in beat.batch:
            return marks.flying(self.layout.lanes.x - 60 - place.x, 0, 500)
        if beat.kind == "hide":
            return marks.appearing(200)
        if beat.kind == "shuffle" and (drawn := self.story.drawn):
            origin = min(drawn.origins[at][1], self.columns.shown[-1])
            return marks.flying((max(origin, self.columns.shown[0]) - at[1]) * self.columns.width, 0, 200)
        return {}

    def _style(self, at: Position, fate: str) -> dict[str, object]:
        if at in self.leaking:
            return LEAKING
        if at in self.used:
            return {"fill": svg.ACCENT, "fill_opacity": 0.14, "stroke": svg.ACCENT, "stroke_width": 3}
        if fate == "lost":
            return {"fill": svg.BAD, "fill_opacity": 0.14, "stroke": svg.BAD, "stroke_dasharray": "6 4"}
        if fate in ("not awaited", "held"):
            return {"fill_opacity": 0, "stroke": "currentColor", "stroke_opacity": 0.6, "stroke_dasharray": "2 4"}
        if at[1] in self.beat.batch:
            return {"fill": svg.ACCENT, "fill_opacity": 0.07, "stroke": svg.ACCENT, "stroke_width": 1.5}
        return {"fill_opacity": 0.04, "stroke": "currentColor", "stroke_opacity": 0.3}

    def _outcome(self, at: Position, fate: str, slot: Box) -> Markup:
        story, beat, (x, y) = self.story, self.beat, slot.centre
        arriving = beat.kind == "return" and at[1] in beat.batch
        if fate in NO_ANSWER:
            word, short = NO_ANSWER[fate]
            fits = self.layout.two_lines and svg.width_of(word, SMALL) + 6 <= slot.width
            sign = svg.text(x, y, word if fits else short, SMALL, "middle")
            return svg.group(sign, pointer_events="none", **(marks.appearing(900) if arriving else {}))
        if fate != "answered":
            return join()
        shown = story.answer_number(at)
        motion = marks.flying(self.layout.trays.right - 25 - x, 0) if arriving else {}
        if at in self.cleaned:
            step, fact, _ = self.cleaned[at]
            shown = story.fact_number(fact)
            motion = marks.appearing(400) if beat.kind == "step" and step is story.step(beat) else {}
        size = self.columns.size if self.layout.two_lines else SMALL
        return marks.number(x, y, self.columns.answer, shown, size, class_="rp-reply", font_weight=600, **motion)


@svg.remembered
def card(place: Box, **style: object) -> Markup:
    """What a cell is written on. The paper hides the wire behind it."""
    return join(svg.box(*place, 6, fill=svg.PAPER, class_="rp-paper"), svg.box(*place, 6, class_="rp-face", **style))


@svg.remembered
def _query(
    at: Position, cell: Cell, fate: str, face: Markup, terms: Markup, why: str, lights: str, opens: str
) -> Markup:
    label = f"node {at[0]}, subquery {at[1]}: {marks.written(cell)}, {fate}"
    pressing = marks.pressable(f"open {opens} {at[0]} {at[1]}", label, lights)
    classes = "rp-cell rp-" + fate.replace(" ", "-")
    return svg.group(face, terms, class_=classes, data_key=key(at), data_note=why, **pressing)


def label_and_slot(layout: Layout, columns: Columns, place: Box) -> tuple[Box, Box]:
    """Where a cell's query and its answer stand."""
    if columns.is_stacked:
        return Box(place.x + 2, place.y + 3, place.width - 4, 46), Box(place.x, place.bottom - 26, place.width, 24)
    if layout.two_lines:
        half, middle = min(28, place.height / 2), place.centre[1]
        return Box(place.x + 2, middle - half, place.width - 4, half), Box(place.x, middle + 1, place.width, half - 1)
    slot = Box(place.right - columns.answer - 1, place.y, columns.answer, place.height)
    return Box(place.x + 2, place.y - 1, slot.x - place.x - 2, place.height), slot
