"""The student's own Layer 2, in the place of the planner's."""

from fractions import Fraction

from markupsafe import Markup

from robustpir.display import svg
from robustpir.display.drawing import cell_html, key
from robustpir.display.markup import join, tag
from robustpir.toolkit import Position, counted, named

from .. import parts
from . import bench, frame, marks, table, workings
from .beats import Beat
from .draft import FRESH, Draft, Remark
from .layout import HEADER, LARGE, Box, Layout
from .story import Story

ALL_PARTS_UP_TO = 9  # past this, only those that were lost are offered
MOST_PARTS = 40
_SIGNS = {"leak": "✗ ", "useless": "✗ ", "pending": "", "useful": "✓ "}
_START = Remark("pending", "Choose a piece below, then click a cell of Layer 2 to put it in, or to take it out again.")


class Planner:
    """Each move is kept with its remark, to be undone."""

    def __init__(self, draft: Draft) -> None:
        self.moves = [(draft, _START)]
        self.brush = 0  # the piece in hand
        self.focus = 0  # the subquery that was last touched
        lost = set(draft.so_far.missing)
        offered = [part for part in draft.parts if len(draft.parts) <= ALL_PARTS_UP_TO or part in lost]
        self.pieces = [FRESH, *offered[:MOST_PARTS]]

    @property
    def draft(self) -> Draft:
        return self.moves[-1][0]

    def put(self, at: Position) -> None:
        draft = self.draft.toggled(at, self.pieces[self.brush])
        emptied = len(draft.subqueries) < len(self.draft.subqueries)
        remark = Remark("pending", f"Subquery {at[1]} is empty, and goes.") if emptied else draft.remark(at)
        self.moves.append((draft, remark))
        self.focus = at[1]

    def pad(self, subquery: int) -> None:
        draft = self.draft.padded(subquery)
        live = draft.so_far.live
        carrying = [node for node in live if draft.pieces((node, subquery)) != (FRESH,)]
        node = (carrying or live)[0]
        self.moves.append((draft, draft.remark((node, subquery))))
        self.focus = subquery

    def undo(self) -> None:
        if len(self.moves) > 1:
            self.moves.pop()

    def feedback(self) -> str:
        draft, remark = self.moves[-1]
        said = [_SIGNS[remark.kind] + remark.text]
        if draft.leaks and remark.kind != "leak":
            said.append(f"There is still a leak at {named('node', {node for node, _ in self._leaking})}.")
        if draft.missing:
            said.append(f"{counted(draft.missing, 'part is', 'parts are')} still missing.")
        elif draft.leaks:
            said.append("Nothing is missing.")
        else:
            said.append("Nothing is missing and nothing leaks: run your plan.")
        return " ".join(said)

    @property
    def _leaking(self) -> set[Position]:
        return {at for leak in self.draft.leaks for at in leak.weights}

    def words(self) -> Markup:
        return tag(f"p.remark.{self.moves[-1][1].kind}", self.feedback(), role="status")

    def palette(self) -> Markup:
        brushes = []
        for index, piece in enumerate(self.pieces):
            digit = index if index < 10 else None
            label = join(cell_html(piece) if piece else "fresh pad", "" if digit is None else tag("kbd", digit))
            brushes.append(parts.button(label, f"brush {index}", pressed=index == self.brush, aria_keyshortcuts=digit))
        ends = [
            parts.button("Undo", "undo", enabled=len(self.moves) > 1),
            parts.button("Run my plan", "run", enabled=bool(self.draft.subqueries)),
            parts.button("Cancel", "plan"),
        ]
        return join(tag("span.choice.brushes", brushes, role="group", aria_label="pieces"), tag("span.choice", ends))

    def zones(self, story: Story, layout: Layout, opened: str, column: int | None) -> list[Markup]:
        first = self.draft.so_far.table.d
        beat, columns = Beat(4, "lost", first, first, first), self._columns(layout, column)
        settled = table.Cells(story, beat, layout, columns)
        settled.leaking = self._leaking

        def cell(at: Position) -> Markup:
            return settled.draw(at) if at[1] <= first else self._cell(at, columns.box(layout, at), columns.size)

        offers = [self._offer(s, columns.box(layout, (1, s)), layout) for s in columns.shown if s > first]
        middle = join(table.grid(story, beat, layout, self.draft.table, columns, cell, first), offers)
        foot = frame.foot(story, beat, layout, opened) if opened else bench.working(self._score(story), layout)
        return [*frame.around(story, beat, layout, middle), foot]

    def _columns(self, layout: Layout, paged_to: int | None) -> table.Columns:
        """The page with the empty subquery, unless that is not needed and would push Layer 1 out of sight."""
        draft, spare = self.draft, self.draft.table.d + 1

        def page(subquery: int) -> table.Columns:
            return table.Columns.of(draft.table, spare, draft.scheme.code.gf.order, layout, subquery)

        if paged_to:
            return page(paged_to)
        room = len(draft.subqueries) * (len(draft.so_far.live) - draft.kappa)
        if room >= self.moves[0][0].missing > 0 and draft.table.d in page(1).shown:
            return page(1)
        is_hidden = self.focus and min(self.focus, spare) not in page(spare).shown
        return page(self.focus if is_hidden else spare)

    def _cell(self, at: Position, place: Box, size: float) -> Markup:
        draft = self.draft
        cell = draft.table[at] if at[1] <= draft.table.d else None
        style: dict[str, object] = {"stroke": svg.ACCENT, "stroke_width": 1.5, "fill": svg.ACCENT, "fill_opacity": 0.08}
        if at in self._leaking:
            style = table.LEAKING
        elif not cell:
            style = {"stroke": "currentColor", "stroke_opacity": 0.5, "stroke_dasharray": "4 4", "fill_opacity": 0}
        inside = svg.text(*place.centre, "+", LARGE, "middle", fill_opacity=svg.FAINT)
        if cell:
            inside = marks.cell_marks(*place.centre, cell, size, place.width)
        label = f"node {at[0]}, subquery {at[1]}: {marks.written(cell) if cell else 'empty'}"
        pressing = marks.pressable(f"put {at[0]} {at[1]}", label)
        return svg.group(table.card(place, **style), inside, class_="rp-cell", data_key=key(at), **pressing)

    def _offer(self, subquery: int, place: Box, layout: Layout) -> Markup:
        """In the place of a subquery's heading."""
        heading = Box(place.x - 1, layout.lanes.y + HEADER - 22, place.width + 2, 22)
        return marks.button(heading, f"{subquery}: pad all", f"pad {subquery}", f"pad all of subquery {subquery}")

    def _score(self, story: Story) -> bench.Working:
        draft, c = self.draft, story.run.catalogue
        losses = workings.opened(story, "losses 1")
        price, theirs = Fraction(draft.download, c.code.k * c.alpha), draft.scheme.formula(len(draft.so_far.down))
        says = (
            f"A subquery's pad must go alone to {counted(draft.kappa, 'node')}, so that it can be cancelled. "
            "Each other node can add one part to it."
        )
        if not draft.missing:
            says = f"Your plan downloads {counted(draft.download, 'answer')}, for a cPoP of {price}."
            says += f" The formula for this scheme gives {theirs}." if theirs else ""
        return losses._replace(says=says)
