"""The client's secret beyond its pads, as HTML: the table as written, and what turned it into the one that was sent."""

import numpy as np
from markupsafe import Markup

import robustpir as rp
from robustpir.display.drawing import Note, draw, key
from robustpir.display.markup import html_matrix, join, tag
from robustpir.toolkit import DrawnSecret, Position

from . import parts, run_facts

MOST_FILES, MOST_STRIPES, MOST_CELLS = 6, 16, 450


def beside(run: rp.Run, drawn: DrawnSecret | None, sent: Markup) -> Markup:
    """The table that was `sent`, after what led to it."""
    secret = run.scheme.secret
    if not str(secret):
        return sent
    if drawn is None:
        return join(tag("p", f"As sent. The client's secret is {secret}, and a run does not record it."), sent)
    lead = tag("p", f"The client drew {which(drawn)}.") if drawn.number else ""
    if not secret.hide and not secret.order:
        return join(lead, sent)
    figures = [
        parts.figure("", f"As written, for wanting {run_facts.file_name(run, run.wanted)}", _written(drawn)),
        *_stand_ins(run, drawn),
        parts.figure("", "As sent, in a secret order" if secret.order else "As sent", sent),
    ]
    return join(lead, tag("div.row.secret", figures))


def which(drawn: DrawnSecret) -> str:
    return f"table {drawn.number} of {len(drawn.outcomes):,}, which has chance {drawn.chance}"


def hidden_files(run: rp.Run, drawn: DrawnSecret) -> list[int]:
    """Those whose stripes have stand-ins: the table need not use every file."""
    return sorted({symbol.file or run.wanted for symbol in drawn.stand_ins})


def permutation(run: rp.Run, drawn: DrawnSecret, file: int) -> list[int]:
    """For each stripe as it is written, the one that is asked for."""
    stripes = [run_facts.stripe(run, number, file) for number in range(1, run.catalogue.alpha + 1)]
    return [drawn.stand_ins[stripe][0].symbol.number or 1 for stripe in stripes]


def mixing(run: rp.Run, drawn: DrawnSecret, file: int) -> list[list[int]]:
    """A row for each stripe as it is written: how much of each real stripe is asked for."""
    numbers = range(1, run.catalogue.alpha + 1)
    sums = [{s.number: c for c, s in drawn.stand_ins[run_facts.stripe(run, number, file)]} for number in numbers]
    return [[terms.get(number, 0) for number in numbers] for terms in sums]


def _written(drawn: DrawnSecret) -> Markup:
    """Its cells light up those that they became. They have no keys of their own, for those mean cells as sent."""
    places = {written: sent for sent, written in drawn.origins.items()}

    def explain(at: Position) -> Note:
        return Note(f"This goes to node {at[0]} as its query {places[at][1]}.", [key(places[at])])

    table = draw(drawn.written, most=MOST_CELLS, note=explain)
    return Markup(str(table).replace(' data-key="', ' data-written="'))


def _stand_ins(run: rp.Run, drawn: DrawnSecret) -> list[Markup]:
    files, alpha = hidden_files(run, drawn)[:MOST_FILES], run.catalogue.alpha
    numbers = range(1, min(alpha, MOST_STRIPES) + 1)
    if run.scheme.secret.hide == "mix":
        matrices = []
        for file in files:
            labels = [parts.stripe_chip(run, number, file) for number in numbers]
            caption = f"Secret mixing of {run_facts.file_name(run, file)}"
            matrices.append(html_matrix(np.array(mixing(run, drawn, file)), caption, labels))
        return matrices
    if not files:
        return []
    more = tag("td", "…") if alpha > MOST_STRIPES else ""
    rows = [tag("tr", tag("th", "stripe"), [tag("th", number) for number in numbers], more)]
    for file in files:
        sent = permutation(run, drawn, file)[:MOST_STRIPES]
        entries = [tag("td", parts.stripe_chip(run, number, file)) for number in sent]
        rows.append(tag("tr", tag("th", f"in {run_facts.file_name(run, file)}"), entries, more))
    table = tag("div.scroll", tag("table.grid", rows))
    return [parts.figure("", "What each stripe becomes, by a secret permutation", table)]
