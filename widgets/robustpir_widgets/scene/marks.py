"""What every zone draws with: numbers that open, cells in their colours, buttons, and motion.

Motion is only declared here. scene.js plays it, so a drawing at rest is always the beat's end.
"""

from typing import NamedTuple

from markupsafe import Markup

from robustpir.display import appearance, picture, svg
from robustpir.display.drawing import key
from robustpir.display.markup import join, tag
from robustpir.toolkit import Cell, Position, Symbol

from ..parts import excerpt, picture_source
from .layout import NORMAL, SMALL, Box

MOST_LIT = 40
BOLD = 1.14  # how much wider a text is in bold
SIGN = 0.84  # the width of a + or a −, in units of the text's size


class Number(NamedTuple):
    """`opens` names its working; see `workings`. `lights` are the cells that it came from."""

    text: object
    opens: str = ""
    tint: str = ""
    wrong: bool = False
    lights: str = ""


@svg.remembered
def number(x: float, y: float, width: float, shown: Number, size: float = NORMAL, **attributes: object) -> Markup:
    """Centred on (x, y). A wrong one is white on a dark oval, so that colour is not the only sign."""
    place = Box(x - width / 2, y - size * 0.62, width, size * 1.24)
    text = svg.text(x, y, shown.text, size, "middle", fill=svg.PAPER if shown.wrong else None)
    back = Markup()
    if shown.wrong:
        back = svg.box(*place, size * 0.62, fill=svg.LIE, class_="rp-wrong")
    elif shown.tint or shown.opens:
        back = svg.box(*place, 3, fill=shown.tint or None, fill_opacity=0.38 if shown.tint else 0)
    if shown.opens:
        attributes |= pressable(f"open {shown.opens}", f"{shown.text}, wrong" if shown.wrong else None, shown.lights)
    return svg.group(back, text, **attributes)


@svg.remembered
def keys(positions: frozenset[Position]) -> str:
    """None if there are too many: most would be on other pages of the table."""
    return " ".join(map(key, sorted(positions))) if len(positions) <= MOST_LIT else ""


def pressable(action: str, label: str | None, lights: str = "") -> dict[str, object]:
    """The attributes of something to click. Each zone is one stop for the Tab key, and arrows move within it."""
    return {"data_action": action, "role": "button", "aria_label": label, "data_lights": lights, "tabindex": -1}


def button(place: Box, text: str, action: str, label: str) -> Markup:
    """It is of no use on paper, so `frame.still` leaves it out."""
    face = svg.box(*place, 5, fill_opacity=0.07, stroke="currentColor", stroke_opacity=0.35)
    inside = face, svg.text(*place.centre, text, SMALL, "middle")
    return svg.group(*inside, class_="rp-control", data_action=action, role="button", aria_label=label, tabindex=0)


@svg.remembered
def faint(x: float, y: float, text: object, anchor: str = "start") -> Markup:
    return svg.text(x, y, text, SMALL, anchor, fill_opacity=svg.FAINT)


def bold(x: float, y: float, text: object, anchor: str = "start", size: float = NORMAL) -> Markup:
    return svg.text(x, y, text, size, anchor, font_weight=600)


def fitted(text: str, width: float) -> str:
    """As much of a text as fits when it is bold."""
    return svg.clipped(text, width / BOLD, NORMAL)


def pitch(order: int, size: float = NORMAL) -> float:
    """The room that any one element of a field needs."""
    return svg.width_of(str(order - 1), size) + 7


def piece(name: str, *children: object) -> Markup:
    """A part of the picture that the page passes over while it stays the same. It must not hold another."""
    return Markup(f'<g data-piece="{name}">{join(*children)}<!----></g>')


def flying(dx: float, dy: float, delay: int = 0) -> dict[str, object]:
    """It arrives from so far away."""
    return {"data_from": f"{dx:.0f} {dy:.0f}", "data_delay": delay}


def appearing(delay: int = 0) -> dict[str, object]:
    return {"data_appear": "", "data_delay": delay}


def chip(x: float, y: float, symbol: Symbol, size: float = NORMAL, room: float = 200) -> Markup:
    return cell_marks(x, y, Cell.combination([1], [symbol]), size, room)


@svg.remembered
def written(cell: Cell) -> str:
    return appearance.written(appearance.terms(cell))


@svg.remembered
def cell_width(cell: Cell, size: float) -> float:
    return sum(width for _, _, width in _pieces(cell, size))


@svg.remembered
def halves(cell: Cell) -> tuple[Cell, Cell]:
    """For a cell on two lines. Mixed stripes break between files."""
    runs = appearance.by_file(cell) if _is_mixed(cell) else [Cell([term]) for term in cell]
    middle = sum(len(run) for run in runs[: (len(runs) + 1) // 2])
    return Cell(cell[:middle]), Cell(cell[middle:])


def stacked_width(cell: Cell, size: float) -> float:
    upper, lower = halves(cell)
    return max(cell_width(upper, size), cell_width(lower, size) + size * SIGN)


def stacked_marks(place: Box, cell: Cell, size: float, cancelled: tuple[Symbol, ...]) -> Markup:
    """A cell on two lines, if one is too short for it."""
    (x, y), (upper, lower) = place.centre, halves(cell)
    if not lower or cell_width(cell, size) <= place.width:
        return cell_marks(x, y, cell, size, place.width, cancelled)
    step, sign = size * 0.72, size * SIGN if lower[0].coefficient > 0 else 0  # a minus is drawn with its term
    width = min(cell_width(lower, size), place.width - sign)
    return join(
        cell_marks(x, y - step, upper, size, place.width, cancelled),
        svg.text(x - width / 2, y + step, "+", size, "middle") if sign else "",
        cell_marks(x + sign / 2, y + step, lower, size, width, cancelled),
    )


def _is_mixed(cell: Cell) -> bool:
    return len(cell) > 4 and cell[0].symbol.role == "stripe" and any(len(run) > 2 for run in appearance.by_file(cell))


@svg.remembered
def cell_marks(x: float, y: float, cell: Cell, size: float, room: float, cancelled: tuple[Symbol, ...] = ()) -> Markup:
    """Centred on (x, y). Terms past `room` become an ellipsis, and those that are `cancelled` are struck out."""
    pieces = _pieces(cell, size)
    if cell_width(cell, size) > room:
        while len(pieces) > 1 and sum(width for _, _, width in pieces) + size > room:
            pieces.pop()
        pieces.append(("…", None, size))
    marks, left = [], x - sum(width for _, _, width in pieces) / 2
    for text, symbol, width in pieces:
        gone = symbol in cancelled
        if gone:
            marks.append(svg.line(left, y + size * 0.45, left + width, y - size * 0.45, stroke_width=1.5))
        elif symbol:
            marks.append(picture.backdrop(symbol, left, y - size * 0.56, width, size * 1.2))
        marks.append(svg.text(left + width / 2, y, text, size, "middle", fill_opacity=0.5 if gone else None))
        left += width
    return join(marks)


def _pieces(cell: Cell, size: float) -> list[tuple[str, Symbol | None, float]]:
    pieces: list[tuple[str, Symbol | None, float]] = []
    terms = appearance.terms(cell, 1, of_each_file=True) if _is_mixed(cell) else appearance.terms(Cell(cell[:12]))
    for sign, factor, symbol in terms:
        if symbol is None:
            pieces.append(("+…", None, size * 1.7))
            continue
        if sign:
            pieces.append((sign, None, size * SIGN))
        text = factor + appearance.name(symbol)
        pieces.append((text, symbol, svg.width_of(text, size) + 4))
    return pieces


def preview(place: Box, content: bytes) -> Markup:
    """A real file: as a picture, as text, or in hexadecimal."""
    if source := picture_source(content):
        return Markup('<image x="{:.0f}" y="{:.0f}" width="{:.0f}" height="{:.0f}" href="{}"/>').format(*place, source)
    return paragraph(place, " ".join(excerpt(content).split()) or "(empty)")


@svg.remembered
def paragraph(place: Box, text: str, size: float = SMALL) -> Markup:
    lines, room = svg.wrapped(text, place.width, size), max(1, int(place.height // (size * 1.35)))
    if len(lines) > room:
        lines[room - 1 :] = [svg.clipped(" ".join(lines[room - 1 : room + 1]), place.width, size)]
    return join([svg.text(place.x, place.y + (i + 0.5) * size * 1.35, line, size) for i, line in enumerate(lines)])


@svg.remembered
def vector(place: Box, values: tuple[int | str, ...], width: float, size: float) -> Markup:
    """As many values as fit, `width` apart on the line at `place.y`."""
    count = len(values) if len(values) * width <= place.width else max(0, int((place.width - 14) // width))
    spans = [tag("tspan", value, x=f"{place.x + (i + 0.5) * width:.0f}") for i, value in enumerate(values[:count])]
    if count < len(values):
        spans.append(tag("tspan", "…", x=f"{place.x + count * width + 8:.0f}"))
    return svg.text(place.x, place.y, join(spans), size, "middle")  # one text is quicker to lay out than many
