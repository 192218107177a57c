"""The query table, with the reason for every cell."""

from collections.abc import Callable, Container, Mapping
from functools import lru_cache, partial
from typing import Literal, NamedTuple

from markupsafe import Markup

import robustpir as rp
from robustpir.display import picture
from robustpir.display.drawing import MOST_CELLS, Note, draw, key, shown_per_layer
from robustpir.display.markup import html_matrix, join, subscript, tag
from robustpir.toolkit import Cell, Position, counted, named, queries_by_cell, sends_ahead, without_shared

from . import parts, run_facts, secret
from .reasons import Reason
from .view import Pictures, View

POINT = "Point at a cell to see why it is there."
PAGE_CELLS = 450  # more would make every click slow to repaint
TURNS = {"previous": "←", "next": "→"}

CellFate = Literal["planned", "sent", "held", "answered", "lost", "not awaited"]


class Look(NamedTuple):
    """How a table is shown. A large one is cut into pages; with `page` None, there is nobody to turn them."""

    numeric: bool = False
    page: int | None = 0


class TableView(View):
    """A view with a table in it, and the buttons that change its look."""

    look = Look()

    def numbers_button(self) -> Markup:
        return parts.button("numbers", "numbers", pressed=self.look.numeric)

    def on_numbers(self, _: str) -> None:
        self.look = self.look._replace(numeric=not self.look.numeric)

    def on_page(self, direction: str) -> None:
        self.look = self.look._replace(page=(self.look.page or 0) + (1 if direction == "next" else -1))


class QueryTable(TableView):
    """Layers are bracketed and lost cells struck out. Point at a Layer-2 cell to see what it replaces, and why.

    Where the client disguises its table, the table as it is written stands beside the one that was sent.

    >>> view = QueryTable(rp.SunJafarPIR(rp.Code.replication(2)))
    >>> "As written, for wanting file a" in view.still()
    True
    """

    def draw(self) -> None:
        run = self.session.run
        drawn = secret.beside(run, self.session.drawn, table(run, self.look, silent=self.session.silent))
        self.panel.show(parts.hint(POINT), drawn, parts.bar(self.numbers_button()), parts.alerts(run))

    def pictures(self) -> Pictures:
        return {"Query table": partial(table_picture, self.session.run, self.look, self.session.silent)}


def table_picture(run: rp.Run, look: Look, silent: Container[int]) -> Markup:
    unused = run_facts.not_awaited(run, silent)
    return picture.draw(run.table, lost=run.progress.lost, unawaited=unused, content=_numbers(run, look))


def table(
    run: rp.Run, look: Look, layers: int | None = None, *, answered: int | None = None, silent: Container[int] = ()
) -> Markup:
    """The first `layers` layers. Only in the first that are `answered` is any cell known to be lost."""
    progress = run.progress if layers is None else run.progress.up_to(layers)
    answered = min(run_facts.layers_read(run), progress.layers) if answered is None else answered
    why, lost = run_facts.replacing(run, progress), progress.up_to(answered).lost
    replacements = {reason.replaces: at for at, reason in why.items()}
    unused = run.progress.unawaited(silent)
    fates: dict[Position, CellFate] = {at: "not awaited" if at in unused else "lost" for at in lost}
    if sends_ahead(run.scheme):
        fates |= {at: "held" for at, _ in progress.table.cells() if progress.table.layer_of(at[1]) > max(1, answered)}

    def explain(at: Position) -> Note:
        return note(progress, at, fates.get(at, "sent"), why, replacements)

    most = MOST_CELLS if look.page is None else PAGE_CELLS
    share = shown_per_layer(progress.table, most)
    paged = progress.table.layers[1:] or progress.table.layers
    pages = [layer[start : start + share] for layer in paged for start in range(0, len(layer), share)]
    page = pages[(look.page or 0) % len(pages)]
    keep = {*page, *(reason.replaces[1] for at, reason in why.items() if at[1] in page)}
    dotted, content = {at for at, fate in fates.items() if fate != "lost"}, _numbers(run, look)
    drawn = draw(progress.table, lost=lost, unawaited=dotted, keep=keep, most=most, note=explain, content=content)
    if look.page is None or len(pages) == len(paged):
        return drawn
    turn = [parts.button(sign, f"page {to}", aria_label=f"{to} subqueries") for to, sign in TURNS.items()]
    where = f"Subqueries {page[0]:,} to {page[-1]:,} of {progress.table.d:,}"
    return join(parts.bar(tag("span.choice", turn), where), drawn)


def note(
    progress: rp.Progress,
    at: Position,
    fate: CellFate,
    why: Mapping[Position, Reason],
    replacements: Mapping[Position, Position],
) -> Note:
    """Why a cell is there, or what became of it. `replacements` leads from a lost cell to the one that makes it up."""
    cell = progress.table.columns[at[1] - 1][at[0] - 1] or Cell()
    if fate == "not awaited":
        return Note(f"Enough others answered, so the client did not wait for node {at[0]}.")
    if fate == "held":
        return Note(f"Node {at[0]} holds this query, and answers it only if the client reads on after a silence.")
    if fate != "lost" and at in why:
        return _replacement(progress, at, why[at])
    if fate != "lost":
        return _unmatched(progress.table, cell) if cell and at[1] > progress.table.widths[0] else plain(cell)
    text = f"Node {at[0]} never answered {subscript(cell)}."
    if later := replacements.get(at):
        return Note(f"{text} Node {later[0]} makes up for it in subquery {later[1]}.", [key(later)])
    return Note(text)


@lru_cache(maxsize=4096)
def plain(cell: Cell) -> Note:
    if shared := Cell(term for term in cell if term.symbol.is_shared):
        asked = without_shared(cell)
        adds = f"The node adds {subscript(shared)}, which the nodes share and the client does not know."
        return Note(f"{plain(asked).text} {adds}" if asked else adds)
    pads = [symbol.is_pad for _, symbol in cell]
    if not any(pads) and any(symbol.role or symbol.file for _, symbol in cell):
        return Note(_of_files(cell))
    if all(pads):
        return Note(f"{subscript(cell)}: a pad alone, which gives a value of the interference.")
    hidden = "The pad hides which file is meant." if any(pads) else "There is no pad here."
    return Note(f"{subscript(cell)} asks for this node's row of the stripes named. {hidden}")


def _unmatched(table: rp.QueryTable, cell: Cell) -> Note:
    """A later cell may ask for an earlier pad that no lost cell was to deliver."""
    part = table.parts[cell][0].symbol
    if part.is_pad and any(symbol.is_pad and table.first_use[symbol] > table.first_use[part] for _, symbol in cell):
        return Note(f"{subscript(cell)} asks, under a newer pad, for a value of {subscript(part)}'s interference.")
    return plain(cell)


def _of_files(cell: Cell) -> str:
    name, wanted = subscript(cell) if len(cell) <= 6 else "This sum", [symbol.is_wanted for _, symbol in cell]
    if all(wanted):
        return f"{name} is of the wanted file alone, so its answer is of use as it comes."
    if any(wanted):
        return f"{name} adds other files to the wanted one. What they add must be known from other answers."
    return f"{name} holds nothing of the wanted file. It hides which file is wanted, and may serve as side information."


def _replacement(progress: rp.Progress, at: Position, reason: Reason) -> Note:
    (node, subquery), part = reason.replaces, subscript(reason.part)
    cell, old = subscript(progress.table[at]), subscript(progress.table[reason.replaces])
    wanted = f"the stripe {part}" if reason.case == 1 else f"the interference of {part}"
    text = f"{cell} replaces {old}, lost at node {node} in subquery {subquery}. "
    text += f"Case {reason.case}: it asks again for {wanted}."
    # A plan of one's own need not follow the planner's rule.
    if at[0] in reason.holding or (reason.implied is not None and at[0] not in reason.eligible):
        return Note(text, [key(reason.replaces)])
    if reason.implied:
        text += f" Not {named('node', reason.implied)}: in this code, their values follow from those already asked for."
    else:
        text += f" Eligible: {named('node', reason.eligible)}."
        if reason.holding:
            text += f" Not {named('node', reason.holding)}: already asked for {part}."
    if reason.busy:
        text += f" An earlier part took {named('node', reason.busy)}."
    return Note(text, [key(reason.replaces), *(f"node{j}" for j in reason.eligible)])


def _numbers(run: rp.Run, look: Look) -> Callable[[Position], str] | None:
    """The start of each query vector, if numbers are to be shown."""
    if not look.numeric:
        return None
    room = max(1, min(12, 72 // run.table.d // len(str(run.catalogue.code.gf.order - 1))))
    queries = queries_by_cell(run)

    def entries(at: Position) -> str:
        shown = " ".join(map(str, run_facts.as_sent(run, run.table[at], queries[at][:room])))
        return f"{shown}…" if len(queries[at]) > room else shown

    return entries


def traffic(run: rp.Run, layer: int, *, answers: bool, silent: Container[int] = ()) -> Markup:
    """The matrices that went to each node in a layer or, with `answers`, those that came back."""
    subqueries, n = run.table.layers[layer - 1], run.table.n
    if sends_ahead(run.scheme) and not answers:
        subqueries = range(1, run.table.d + 1)
    small = run.table.n * len(subqueries) <= MOST_CELLS // 10
    figures = []
    for j in range(1, min(n, parts.MOST_MATRICES) + 1):
        sent = run.sent_table.sent_to(j)
        rows = [i for i, s in enumerate(sent) if s in subqueries]
        if not rows:
            continue
        if answers and j not in run.progress.heard[layer - 1]:
            why = "✕ no answer" if j in run.down or j in silent else "not awaited"
            figures.append(parts.figure("matrix", f"from node {j}", tag("span.faint", why)))
            continue
        matrix = (run.responses if answers else run.queries).plain(j)[rows[0] : rows[-1] + 1]
        wide = run.catalogue.code.gf.order < 11 and not answers
        height, width = (6, 9 if wide else 5) if small else (3, 3)
        figures.append(html_matrix(matrix, f"{'from' if answers else 'to'} node {j}", rows=height, columns=width))
    if n > parts.MOST_MATRICES:
        figures.append(tag("span.faint", f"… and {counted(n - parts.MOST_MATRICES, 'more node')}"))
    remark = "The pads are narrow: a row is sent only on the stripes that it touches, and is 0 here on the others."
    return join(tag("p.faint", remark) if run.scheme.narrow and not answers else "", tag("div.row.matrices", figures))
