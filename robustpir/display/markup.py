"""Small builders of HTML and plain text. In HTML, every plain string is escaped."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from importlib.resources import files
from typing import Any

from markupsafe import Markup, escape

SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
SUPERSCRIPTS = str.maketrans("0123456789()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾")
COLOURS = 7  # the classes rp-c0 … rp-c6 of style.css
_WIRING = (r"data-[\w-]+", "tabindex", "aria-pressed", "aria-disabled", "aria-expanded", "aria-live")


@cache
def stylesheet() -> str:
    return files("robustpir.display").joinpath("style.css").read_text(encoding="utf-8")


def join(*children: object) -> Markup:
    """Concatenate text, markup and lists of them."""
    return Markup("".join([child if isinstance(child, Markup) else _as_markup(child) for child in children]))


def _as_markup(child: object) -> Markup:
    return join(*child) if isinstance(child, list) else escape(child)


def tag(name: str, *children: object, **attributes: object) -> Markup:
    """An element. `tag("td.a.b", …, data_x=1)` has the classes rp-a and rp-b, and the attribute data-x."""
    name, *classes = name.split(".")
    opening = f'{name} class="{" ".join(f"rp-{c}" for c in classes if c)}"' if classes else name
    for key, value in attributes.items():
        if value is not None:
            opening += f' {key.rstrip("_").replace("_", "-")}="{escape(value)}"'
    return Markup(f"<{opening}>{join(*children)}</{name}>")


def unwired(html: str, *also: str) -> str:
    """Without the attributes that only a live page can use, nor those whose names match a pattern in `also`.

    >>> unwired('<g data-action="open" role="button" fill="red">1</g>', "role")
    '<g fill="red">1</g>'
    """
    attribute = re.compile(f' (?:{"|".join(_WIRING + also)})="[^"]*"')
    return re.sub("<[^>]*>", lambda element: attribute.sub("", element[0]), html)


def sentence(good: bool | None, text: str, kind: str = "", neither: str = "", **attributes: object) -> Markup:
    """A paragraph of class `kind`, after a tick or a cross. If `good` is None, it begins with `neither`."""
    tone, sign = {True: ("good", "✓ "), False: ("bad", "✗ "), None: ("", neither)}[good]
    return tag(f"p.{tone}.{kind}".rstrip("."), sign, text, **attributes)


def standalone(*children: object) -> str:
    """A cell's output, with its styles. MathJax must not read a `$` in a file name as a formula."""
    return f'<style>{stylesheet()}</style><div class="rp-view mathjax_ignore tex2jax_ignore">{join(*children)}</div>'


def html_table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> Markup:
    head = tag("thead", tag("tr", [tag("th", title) for title in header]))
    body = tag("tbody", [tag("tr", [tag("td", value) for value in row]) for row in rows])
    return tag("div.scroll", tag("table.grid", head, body))


def text_table(rows: Iterable[Sequence[object]], separator: str = "  ") -> str:
    texts = [[str(value) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    return "\n".join(separator.join(map(str.ljust, row, widths)).rstrip() for row in texts)


def html_matrix(
    matrix: Any, caption: object, labels: Sequence[object] = (), rows: int = 12, columns: int = 12
) -> Markup:
    """The top left corner of a matrix, with a label before each row if given."""
    height, width = matrix.shape
    lines = []
    for index, row in enumerate(matrix[:rows, :columns].tolist()):
        entries = Markup("".join(f"<td>{int(entry)}</td>" for entry in row) + "<td>…</td>" * (width > columns))
        lines.append(tag("tr", tag("th", labels[index]) if labels else "", entries))
    if height > rows:
        lines.append(tag("tr", tag("td", "⋮", colspan=columns + 2)))
    title = tag("figcaption", caption, " ", tag("span.faint", f"{height:,}×{width:,}"))
    return tag("figure.matrix", title, tag("table", lines) if height else tag("span.faint", "nothing"))


def subscript(value: object) -> str:
    return str(value).translate(SUBSCRIPTS)


def combination(coefficients: Iterable[int], names: Iterable[str]) -> str:
    """
    >>> combination([1, 0, 3], "abc")
    'a+3c'
    """
    return "+".join(name if c == 1 else f"{c}{name}" for c, name in zip(coefficients, names, strict=False) if c) or "0"
