"""A first row or column of lone pads, such as V1 | V2, is names, or else queries. Every frame that fits is yielded."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...core import TableError
from ..grammar import uses_in
from ..reading import Choices, spelled
from .frames import Frame, margin_of
from .grid import Row
from .headings import names_each_column
from .words import (
    bare,
    counts_up,
    holds_cells,
    is_cell,
    is_prose,
    is_zero,
    kind_of_word,
    lone_pad,
    name_in,
    names_a_node,
    symbols_in,
    uses_among,
)

YES, NO, EITHER = (True,), (False,), (True, False)


def with_header(frame: Frame, chosen: bool | None) -> Iterator[Frame]:
    """The first row as a header, as queries, or each in turn."""
    if frame.labels:  # a row without a label is above the body already
        yield frame
        return
    first, *rest = frame.body
    words = {cell for cell in set(first.cells) if (name_in(cell) and not is_zero(cell)) or is_prose([cell])}
    others = [cell for cell in first.cells if cell not in words and cell not in ("", "#")]
    fits = _could_be_names(others, [cell for row in rest for cell in row.cells]) if rest else NO
    if fits == EITHER and (words or len(first.cells) < len(rest[0].cells)):
        fits = YES
    elif fits == NO and rest and any(map(kind_of_word, words)) and _are_unused_capitals(others, rest):
        fits = YES  # such as Node | Q
    elif fits != NO and any(row.used > 1 and names_a_node(row.cells[row.used - 1]) for row in frame.above):
        fits = EITHER  # nodes as columns may each have a pad of their own
    elif any(names_each_column(row, frame) for row in frame.above) and not words and not _are_usual(others):
        fits = NO  # the table has its header
    is_open = fits != NO or not frame.above or not any(map(is_cell, first.cells[frame.start :]))
    if chosen is not None and rest and is_open and not frame.has_spoilt_queries(first):
        fits = (chosen,)
    for is_header in fits:
        choices = frame.choices | {"header": is_header}
        if is_header:
            above = [*frame.above, first]
            yield replace(frame, above=above, body=rest, start=margin_of(above, rest), choices=choices)
        else:
            yield replace(frame, choices=choices)


def _are_unused_capitals(cells: list[str], rest: list[Row]) -> bool:
    used = symbols_in(cell for row in rest for cell in row.cells)
    return all(lone_pad(cell) and uses_in(cell)[0].is_capital and lone_pad(cell) not in used for cell in cells)


def _are_usual(cells: Sequence[str]) -> bool:
    """Whether these are q1, q2, … or the like, which have always been names."""
    return all(pad and pad.letter in "qsn" and pad.number for pad in map(lone_pad, cells))


def with_labels(frame: Frame, chosen: bool | None) -> Iterator[Frame]:
    """The first column that is left as labels, as queries, or each in turn."""
    cells = [row.at(frame.start) for row in frame.body if frame.start not in row.from_above]
    rest = [cell for row in frame.body for cell in row.cells[frame.start + 1 :]]
    as_labelled = replace(frame, labels=[*frame.labels, frame.start], start=frame.start + 1)
    titles = [row.at(frame.start) for row in as_labelled.headers() if row.used > frame.start + 1]
    is_announced = "node" in frame.over(frame.start) or (titles[-1:] == [""] and not frame.labels)
    fits = _could_be_names(cells, rest)
    if fits == YES and not re.search("[0-9]", bare(cells[0])):  # a column of a, b, … may well be pads
        fits = EITHER if cells[0].isupper() or is_announced else NO
    elif len(cells) > 1 and any(rest) and counts_up(cells) and not any(is_cell(c) or name_in(c) for c in cells):
        fits = YES
    if any(name and name.kind in ("node", "subquery", "query") for name in map(name_in, titles)):
        fits = NO
    elif is_announced and any(rest) and (fits != NO or all(is_prose([cell]) for cell in cells)):
        fits = YES
    elif len(cells) == 1 and not (frame.over(frame.start) or (titles and cells[0].isupper())):  # one does not count up
        fits = NO
    elif frame.labels:  # a second column of labels is rare
        fits = EITHER if fits == YES and cells[0].isupper() else NO
    if chosen is not None and any(rest) and (fits != NO or not frame.labels):
        fits = (chosen,)
    for is_labels in fits:
        yield replace(as_labelled if is_labels else frame, choices=frame.choices | {"labels": is_labels})


def _could_be_names(cells: Sequence[str], rest: Sequence[str]) -> tuple[bool, ...]:
    """Whether a row or a column of lone pads names the `rest` of the table.

    A pad that no other cell holds can never be cancelled, so it is likely a name. A name also counts up, and is often
    in capitals where the queries are not. If these signs disagree, it may be either.
    """
    pads = [pad for cell in cells if (pad := lone_pad(cell))]
    if not pads or len(set(pads)) < len(cells) or any(pad.letter == "u" for pad in pads):
        return NO
    if not any(map(holds_cells, rest)):
        return NO
    others = uses_among(rest)
    letters = "".join(pad.letter for pad in pads)
    numbers = {pad.number for pad in pads}
    if numbers == {None}:
        in_order = len(pads) > 1 and letters in "abcdfghijklmnopqrstuvwxyz"
    else:
        in_order = len(set(letters)) == 1 and any(numbers == set(range(i, i + len(pads))) for i in (0, 1))
    in_capitals = all(uses_in(cell)[0].is_capital for cell in cells)
    if in_capitals and not any(use.is_capital for use in others):
        if any(use.term.symbol in pads for use in others):
            return EITHER if in_order else NO
        return YES if in_order else EITHER
    if not in_order or any(use.term.symbol.letter in letters for use in others):
        return NO
    if _are_usual(cells) or (numbers == {None} and letters[0] == "a"):
        return YES
    has_stripe = any(use.term.symbol.is_wanted for use in others)  # without one, no pad is there to be cancelled
    return EITHER if has_stripe or in_capitals else NO


def refuse_stray_names(frame: Frame, choices: Choices) -> None:
    """Names such as W1, W2 in the last row or column, or under the word Node, would pass for pads."""
    rows = [row.cells[frame.start : frame.stop] for row in frame.body]
    if len(rows) < 2 or min(map(len, rows)) < 2:
        return
    others = [cell for row in rows for cell in row[:-1]]
    columns = [frame.stop - 1] if _stand_out([row[-1] for row in rows], others) else []
    for column in range(frame.start + 1, frame.stop) if frame.above else ():
        if all(lone_pad(row.at(column)) for row in frame.body) and frame.over(column) - frame.over(frame.start) == {
            "node"
        }:
            columns.append(column)
    if columns and choices.get("labels") is not False and not choices.get("omit"):
        remedy = f"move it to the left, or if it holds queries choose {spelled({'labels': False})}"
        raise TableError(f"column {columns[0] + 1} looks like labels: {remedy}")
    if _stand_out(rows[-1], [cell for row in rows[:-1] for cell in row]) and choices.get("header") is not False:
        remedy = f"move it to the top, or if it holds queries choose {spelled({'header': False})}"
        raise TableError(f"line {frame.body[-1].line} looks like a header: {remedy}")


def _stand_out(cells: Sequence[str], rest: Sequence[str]) -> bool:
    return all(map(str.isupper, cells)) and not any(map(str.isupper, rest)) and _could_be_names(cells, rest) == YES
