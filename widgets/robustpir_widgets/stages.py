"""The five stages of a retrieval, as the workbench and the exported page both show them."""

from markupsafe import Markup

import robustpir as rp
from robustpir.markup import counted, join, named, tag

from .parts import hint
from .queries import POINT, Look, table, traffic

TITLES = ["Encoding", "Layer-1 queries", "Answers", "Layer-2 plan", "Decoding"]


def queries(run: rp.Run, look: Look) -> Markup:
    c = run.catalogue
    text = f"Each cell is a vector of mα = {c.m * c.alpha:,} symbols, and eₛ selects stripe s of the wanted file."
    text += " Each u is a fresh random pad." if run.scheme.padded else " This scheme has no pads."
    return join(hint(f"{text} {POINT}"), _beside(table(run, look, 1, answered=False), traffic(run, 1, answers=False)))


def answers(run: rp.Run, look: Look) -> Markup:
    lost = run.progress.lost_in(1)
    text = "Each node multiplies its query matrix by its shard. "
    silent = named("node", {node for node, _ in lost})
    text += f"Nothing comes from {silent}: {counted(len(lost), 'cell')} lost." if lost else "Every node answers."
    return join(hint(f"{text} {POINT}"), _beside(table(run, look, 1), traffic(run, 1, answers=True)))


def plan(run: rp.Run, look: Look) -> Markup:
    if run.progress.layers == 1:
        text = "No second layer is sent." if run.progress.lost else "Nothing was lost, so there is no Layer 2."
        return join(hint(f"{text} {POINT}"), table(run, look))
    lost, later = run.progress.lost_in(1), run.table.layers[1]
    text = f"Layer 2 makes up for {counted(len(lost), 'lost cell')} in {counted(len(later), 'subquery', 'subqueries')}."
    text += " It loses cells too, so planning goes on." * (run.progress.layers > 2)
    matrices = (
        tag("summary", "Layer 2's query and answer matrices"),
        traffic(run, 2, answers=False),
        traffic(run, 2, answers=True),
    )
    return join(hint(f"{text} {POINT}"), table(run, look), tag("details", *matrices))


def _beside(left: Markup, right: Markup) -> Markup:
    return tag("div.row.beside", left, right)
