"""Figures of what the proofs rest on: peeling, the matrices of the two rank tests, and the cases of Layer 2."""

from collections.abc import Iterable, Sequence
from typing import Any

import robustpir as rp
from robustpir.display import picture
from robustpir.display.markup import subscript
from robustpir.toolkit import (
    Cell,
    DecodingTest,
    Notation,
    Position,
    PrivacyTest,
    Symbol,
    instance,
    node_set,
    numbered,
    shared_rows,
    signed,
    whole,
    without_shared,
)

from .figure import Figure
from .numbers import Grid, Place, grids


def answered(run: rp.Run, *, layers: int | None = None, steps: int = 0, caption: str = "") -> Figure:
    """A run's table, or its first `layers`, with the first symbol of each cell's answer.

    After some `steps` of decoding, a cell that has been subtracted from is outlined, and shows what is left of it.

    >>> scheme = rp.TableScheme("u \\n u+e1", rp.Code.replication(2, field=5))
    >>> run = scheme.retrieve(scheme.encode([[[3]], [[4]]]), 2)
    >>> f"u → {run.responses[1][0, 0]}" in answered(run).to_svg()
    True
    """
    instance("run", run, rp.Run, "scheme.retrieve(store, 1)")
    table = run.table if layers is None else run.table.up_to(numbered("layer", layers, len(run.table.layers)))
    done = run.steps[: whole("steps", steps)]
    left = {fact.cell: fact for step in done for fact in step.found if fact.cell}
    answers = run.answers()

    def text(at: Position) -> str:
        if at in left:
            return f"{left[at].expression} = {left[at].value}"
        cell = _written(table[at] or Cell(), run.catalogue.code)
        return f"{cell} → {answers[at][0]}" if at in answers else cell

    lost, unawaited = run.progress.lost, run.progress.unawaited()
    return Figure(picture.draw(table, lost=lost, unawaited=unawaited, marked=left, content=text), caption)


def p_and_e(
    queries: rp.QueryTable | str,
    code: rp.Code,
    nodes: Iterable[int],
    *,
    rows: int | None = None,
    weights: Sequence[int] | None = None,
    ranks: bool = False,
    caption: str = "",
) -> Figure:
    """The cells sent to `nodes`, by subquery, beside their pads' coefficients P and their stripes' E.

    `rows` fills in only the first so many, and outlines the last. `weights`, one for each row, adds their combination
    at the foot. `ranks` ends the caption with those of P and [P E], which decide privacy where pads are whole.

    >>> p_and_e("u \\n u+e1", rp.Code.replication(2), {1, 2}, ranks=True)
    Figure: rank P = 1, and rank [P E] = 2.
    """
    table, members = _over(queries, code), node_set("nodes", nodes, code.n)
    if any(symbol.file for symbol in table.symbols):
        raise ValueError(
            "this table names other files than the wanted one, so its scheme hides that by more than pads, and no "
            "rank test of privacy applies: use rp.audit(scheme) or rw.Adversary(scheme)"
        )
    if shared_rows(table):
        table = table.rewritten(without_shared)
        caption = f"{caption} The shared rows are left out, as they hide nothing from a node.".strip()
    sent = {at: cell for at, cell in table.cells() if at[0] in members}
    if not sent:
        raise ValueError(f"nothing is sent to nodes={sorted(members)}: choose a node that has a cell")
    filled = len(sent) if rows is None else numbered("row", rows, len(sent))
    test = PrivacyTest(table, list(sent.values())[:filled], code.gf)
    pads, stripes = test.pads, test.stripes
    if ranks:
        rank_p, rank_p_e = test.ranks()
        caption = f"{caption} rank P = {rank_p}, and rank [P E] = {rank_p_e}.".strip()

    labels = [f"node {j}, subquery {s}" if len(members) > 1 else f"subquery {s}" for j, s in sent]
    texts = [_written(cell, code) for cell in sent.values()]
    entries = test.matrix.tolist() + [[""] * len(pads + stripes)] * (len(sent) - filled)
    style: dict[str, Any] = {"marked": [] if rows is None else [(filled, None)]}
    if weights is not None:
        total = test.combination(weights)
        texts[:filled] = [
            f"{weight} × ({text})".replace("-", "−") for weight, text in zip(weights, texts, strict=False)
        ]
        left = Cell.combination(total, pads + stripes)
        labels, texts, entries = [*labels, "weighted sum"], [*texts, _written(left, code) or "0"], [*entries, total]
        style["rules"] = [len(entries)]

    pieces = [Grid([[text] for text in texts], "cells", labels, [""], **style)]
    for title, symbols, start in (("P", pads, 0), ("E", stripes, len(pads))):
        if symbols:
            part = [row[start : start + len(symbols)] for row in entries]
            pieces.append(Grid(part, title, (), [subscript(s) for s in symbols], _tints(part, symbols), **style))
    return grids(*pieces, caption=caption)


def equations(
    queries: rp.QueryTable | str, code: rp.Code, down: Iterable[int] = (), *, wanted: int = 1, caption: str = ""
) -> Figure:
    """A row for each answer, and a column for each unknown. The caption ends with the rank test for decoding.

    The other files' stripes and the nodes' shared rows, if there are any, are interference as the pads are.

    >>> equations("u \\n u+e1", rp.Code.replication(2))
    Figure: Rank 2 in all, less 1 for the interference, leaves 1 for the file, which needs 1.
    """
    table, silent = _over(queries, code), node_set("down", down, code.n)
    heard = {at: cell for at, cell in table.cells() if at[0] not in silent}
    if not heard:
        raise ValueError(f"no cell is answered with down={sorted(silent)}: leave a node that is asked")
    if any(symbol.file == wanted for symbol in table.symbols):
        raise ValueError(
            f"file {wanted} is not the one that this table wants: give its number, as in wanted=run.wanted"
        )
    test, notation = DecodingTest(table, heard, code), Notation(code, whole("wanted", wanted, 1))
    texts = [[_written(cell, code)] for cell in heard.values()]
    pieces = [Grid(texts, "cells", [f"node {node}" for node, _ in heard], [""])]
    if test.shared:
        names = [subscript(symbol) for symbol in test.shared]
        pieces.append(Grid(test.masks, "shared rows", (), names, _tints(test.masks.tolist(), test.shared)))
    for title, symbols, part in (("interference", test.unwanted, test.interference), ("file", test.stripes, test.file)):
        if symbols:
            names = [name for symbol in symbols for name in notation.blocks(symbol)]
            owners = [symbol for symbol in symbols for _ in range(code.k)]
            pieces.append(Grid(part, title, (), names, _tints(part.tolist(), owners)))
    everything, interference = test.rank_in_all, test.rank_of_interference
    found = (
        f"Rank {everything} in all, less {interference} for the interference, "
        f"leaves {everything - interference} for the file, which needs {code.k * table.alpha}."
    )
    return grids(*pieces, caption=f"{caption} {found}".strip())


def second_layers(scheme: rp.Scheme, *, caption: str = "") -> Figure:
    """Layer 1, and beside it the Layer 2 for each one silent node, as the paper sets out its Tables I and III.

    >>> "u₃+e₁" in second_layers(rp.example(2)).to_svg()
    True
    """
    instance("scheme", scheme, rp.Scheme, "rp.example(2)")
    first, nodes = scheme.table(), range(1, scheme.code.n + 1)
    later = [(node, column) for node in nodes for column in scheme.table({node}).columns[first.d :]]
    if not later:
        raise ValueError(f"{scheme.name} has no Layer 2 that it plans after a silence: give one such as rp.example(2)")

    def grid(columns: Sequence[Sequence[Cell | None]], title: str, labels: list[str], headings: list[str]) -> Grid:
        cells = list(zip(*columns, strict=True))
        tints: dict[Place, str | int] = {
            (i, j): symbol.number or 1
            for i, row in enumerate(cells, 1)
            for j, cell in enumerate(row, 1)
            for _, symbol in cell or ()
            if symbol.is_wanted
        }
        texts = [[_written(cell, scheme.code) if cell else "∅" for cell in row] for row in cells]
        return Grid(texts, title, labels, headings, tints)

    return grids(
        grid(first.columns, "Layer 1", [f"node {node}" for node in nodes], [""] * first.d),
        grid([column for _, column in later], "Layer 2, for a silent", [], [f"node {node}" for node, _ in later]),
        caption=caption,
    )


def _over(queries: rp.QueryTable | str, code: rp.Code) -> rp.QueryTable:
    table = rp.QueryTable.parse(queries) if isinstance(queries, str) else queries
    instance("queries", table, rp.QueryTable, "scheme.table()")
    instance("code", code, rp.Code, "scheme.code")
    return table.over(code, table.alpha)


def _written(cell: Cell, code: rp.Code) -> str:
    terms = [term._replace(coefficient=signed(code.gf, term.coefficient)) for term in cell]
    return Cell(terms).written(subscript, minus="−")


def _tints(entries: list[list[Any]], symbols: list[Symbol]) -> dict[Place, str | int]:
    """Each entry but the zeros has its stripe's colour under a wanted stripe, and is grey elsewhere."""
    return {
        (i, j): (symbol.number or 1) if symbol.is_wanted else "grey"
        for i, row in enumerate(entries, 1)
        for j, (entry, symbol) in enumerate(zip(row, symbols, strict=True), 1)
        if entry
    }
