"""The query table, with the reason for every cell."""

from collections.abc import Callable

from markupsafe import Markup

import robustpir as rp
from robustpir.markup import html_matrix, named, subscript, tag
from robustpir.retrieval.planner import Reason, reasons
from robustpir.table import Position
from robustpir.table.drawing import MOST_CELLS, Note, draw, key

from . import parts
from .view import View

FORMS = {"symbols": "symbols", "numbers": "numbers"}
POINT = "Point at a cell, or tab to the table and use the arrow keys, to see why it is there."


class QueryTable(View):
    """Layers are bracketed and lost cells struck out. Point at a Layer-2 cell to see what it replaces, and why."""

    form = "symbols"

    def draw(self) -> None:
        run = self.session.run
        switch = parts.bar(parts.choice("form", FORMS, self.form, "Show"))
        self.panel.show(switch, table(run, numeric=self.form == "numbers"), parts.alerts(run))

    def on_form(self, form: str) -> None:
        self.form = form


def table(run: rp.Run, layers: int | None = None, *, numeric: bool = False, answered: bool = True) -> Markup:
    """The first `layers` layers. Until they are `answered`, no cell is known to be lost."""
    progress = run.progress if layers is None else run.progress.up_to(layers)
    why, lost = reasons(progress), progress.lost if answered else frozenset()
    replacements = {reason.replaces: at for at, reason in why.items()}

    def note(at: Position) -> Note:
        cell = subscript(progress.table[at])
        if at in lost:
            later = replacements.get(at)
            sequel = f" Node {later[0]} makes up for it in subquery {later[1]}." if later else ""
            return Note(f"Node {at[0]} never answered {cell}.{sequel}", [key(later)] if later else [])
        if at in why:
            return _replacement(progress, at, why[at])
        pads = [symbol.is_pad for _, symbol in progress.table[at] or ()]
        if all(pads):
            return Note(f"{cell}: a pad alone. Such answers give the interference, to be subtracted from the rest.")
        hidden = "The pad hides which file is meant." if any(pads) else "There is no pad here."
        return Note(f"{cell}: node {at[0]} is asked for its row of the stripes named. {hidden}")

    drawn = draw(progress.table, lost=lost, note=note, content=_numbers(run) if numeric else None)
    return tag("div", drawn, parts.hint(POINT))


def _replacement(progress: rp.Progress, at: Position, reason: Reason) -> Note:
    (node, subquery), part = reason.replaces, subscript(reason.part)
    wanted = f"the stripe {part}" if reason.case == 1 else f"the interference of {part}"
    text = (
        f"{subscript(progress.table[at])} replaces {subscript(progress.table[reason.replaces])}, lost at node {node} in "
        f"subquery {subquery}. Case {reason.case}: it asks again for {wanted}. Eligible: {named('node', reason.eligible)}."
    )
    if reason.holding:
        text += f" Not {named('node', reason.holding)}: already asked for {part}, so nothing new would come."
    if reason.busy:
        text += f" Not {named('node', reason.busy)}: busy with another part of this subquery."
    return Note(text, [key(reason.replaces), *(f"node{j}" for j in reason.eligible)])


def _numbers(run: rp.Run) -> Callable[[Position], str]:
    """The start of each query vector."""
    room = max(1, min(12, 72 // run.table.d // len(str(run.catalogue.code.gf.order - 1))))
    rows: dict[int, dict[int, int]] = {}

    def entries(at: Position) -> str:
        node, subquery = at
        if node not in rows:
            rows[node] = {s: i for i, s in enumerate(run.table.sent_to(node))}
        vector = run.queries.matrices[node - 1][rows[node][subquery]]
        return " ".join(map(str, vector[:room].tolist())) + "…" * (len(vector) > room)

    return entries


def traffic(run: rp.Run, layer: int, *, answers: bool) -> Markup:
    """The matrices that went to each node in a layer or, with `answers`, those that came back."""
    subqueries, n = run.table.layers[layer - 1], run.table.n
    small = run.table.n * len(subqueries) <= MOST_CELLS // 10
    figures = []
    for j in parts.shown_nodes(n):
        sent = run.table.sent_to(j)
        rows = [i for i, s in enumerate(sent) if s in subqueries]
        if not rows:
            continue
        if answers and j not in run.progress.heard[layer - 1]:
            caption = tag("figcaption", f"from node {j}")
            figures.append(
                tag("figure.matrix", caption, tag("span.faint", "✕ no answer" if j in run.down else "not awaited"))
            )
            continue
        matrix = (run.responses if answers else run.queries).matrices[j - 1][rows[0] : rows[-1] + 1]
        wide = run.catalogue.code.gf.order < 11 and not answers
        height, width = (6, 9 if wide else 5) if small else (3, 3)
        figures.append(html_matrix(matrix, f"{'from' if answers else 'to'} node {j}", rows=height, columns=width))
    return parts.matrices(figures, n)
