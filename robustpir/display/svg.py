"""Small builders of plain SVG, which needs no browser, script or stylesheet.

Ink is `currentColor` and every tint is translucent, so one drawing suits a light page and a dark one.
"""

import re
import unicodedata
from functools import lru_cache

from markupsafe import Markup, escape

from .markup import join, tag, unwired

INK, PAPER = "#111", "#fff"
ACCENT, GOOD, BAD, LIE, COALITION = "#2585c7", "#009e73", "#d55e00", "#8040c0", "#cc79a7"
HUES = ("#e69f00", "#56b4e9", "#009e73", "#cc79a7", "#d8c800", "#0072b2", "#d55e00")  # as in style.css
FAINT = 0.72  # the opacity of secondary text
FONT = "system-ui, 'Segoe UI', Helvetica, Arial, 'DejaVu Sans', sans-serif"

_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

# A picture is redrawn after every click, and most of its pieces are as they were. By type too, for Markup equals str.
remembered = lru_cache(maxsize=2**14, typed=True)


def picture(width: float, height: float, *children: object, label: str, **attributes: object) -> Markup:
    """A whole drawing, for a web page. `label` is what a screen reader says of it."""
    defaults = {"role": "img", "aria_label": label, "color": INK, "fill": "currentColor", "font_family": FONT}
    size = {"viewBox": f"0 0 {width:g} {height:g}", "width": f"{width:g}", "height": f"{height:g}"}
    return tag("svg.drawing", *children, xmlns="http://www.w3.org/2000/svg", **size, **(defaults | attributes))


def document(drawing: str) -> str:
    """A `picture` as a file of its own: black on white, and without what only a live page can use."""
    plain = unwired(_NOT_IN_XML.sub("\ufffd", drawing), "class", "role")
    opening, rest = plain.replace('"currentColor"', f'"{INK}"').split(">", 1)
    return f'{opening}><rect width="100%" height="100%" fill="{PAPER}"/>{rest}\n'


@remembered
def text(x: float, y: float, content: object, size: float, anchor: str = "start", **attributes: object) -> Markup:
    """One line, centred on `y`. Slide programs ignore dominant-baseline, so the baseline is worked out here."""
    written = content if isinstance(content, Markup) else escape(content)
    place = f'x="{x:.0f}" y="{y + 0.35 * size:.0f}" font-size="{size:g}"'
    if anchor != "start":
        place += f' text-anchor="{anchor}"'
    return Markup(f"<text {place}{_attributes(attributes)}>{written}</text>")


@remembered
def box(x: float, y: float, width: float, height: float, radius: float = 0, **attributes: object) -> Markup:
    place = f'x="{x:.0f}" y="{y:.0f}" width="{width:.0f}" height="{height:.0f}" rx="{radius:g}"'
    return Markup(f"<rect {place}{_attributes(attributes)}/>")


@remembered
def line(x1: float, y1: float, x2: float, y2: float, stroke: str = "currentColor", **attributes: object) -> Markup:
    place = f'x1="{x1:.1f}" y1="{y1:.1f}" x2="{x2:.1f}" y2="{y2:.1f}" stroke="{stroke}"'
    return Markup(f"<line {place}{_attributes(attributes)}/>")


def group(*children: object, **attributes: object) -> Markup:
    return Markup(f"<g{_attributes(attributes)}>{join(*children)}</g>")


@remembered
def width_of(content: str, size: float) -> float:
    """An estimate that errs on the wide side: it follows DejaVu Sans, the widest of the usual fonts."""
    return size * sum(map(_advance, content))


def clipped(content: str, width: float, size: float) -> str:
    """As much of a text as fits."""
    if len(content) <= width and width_of(content, size) <= width:
        return content
    room = width / size - _advance("…")
    for count, character in enumerate(content):
        room -= _advance(character)
        if room < 0:
            return content[:count].rstrip() + "…"
    return content


def wrapped(content: str, width: float, size: float) -> list[str]:
    """A text as lines that fit."""
    lines: list[str] = []
    for word in content.split(" "):
        if lines and width_of(f"{lines[-1]} {word}", size) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(clipped(word, width, size))
    return lines


_ADVANCES = {
    character: advance
    for characters, advance in [
        (" .,:;'|ijlI·\u00a0", 0.32),
        ("()[]-/frt!₀₁₂₃₄₅₆₇₈₉⁰¹²³⁴⁵⁶⁷⁸⁹ᵀᵢₛ", 0.41),
        ("⁽⁾", 0.25),
        ("cszJL", 0.54),
        ("ABCDGHKNOQRUVXZ", 0.74),
        ("+−=×≡→←⇒✓✕∅w", 0.84),
        ("mMW…%@", 1.0),
    ]
    for character in characters
}


def _advance(character: str) -> float:
    if character in _ADVANCES:
        return _ADVANCES[character]
    return 1.0 if unicodedata.east_asian_width(character) in "WF" else 0.64


def _attributes(attributes: dict[str, object]) -> str:
    return "".join([_attribute(name, value) for name, value in attributes.items() if value is not None])


@remembered
def _attribute(name: str, value: object) -> str:
    """`class_` becomes class, and `stroke_width` becomes stroke-width."""
    return f' {name.rstrip("_").replace("_", "-")}="{escape(value)}"'
