"""Tables of text and their captions, as plain SVG."""

from collections.abc import Container, Sequence
from itertools import accumulate

from markupsafe import Markup

from robustpir.display import svg
from robustpir.display.markup import join

SIZE, ROW, MARGIN, PADDING, LINE = 16, 30, 12, 10, 22


def table(title: str, rows: Sequence[Sequence[object]], marked: Container[tuple[int, int]] = ()) -> Markup:
    """The first row and the first column are headings. `marked` holds (row, column), counted from 0."""
    texts = [[svg.clipped(str(value), 480, SIZE) for value in row] for row in rows]
    widths = [max(svg.width_of(text, SIZE) for text in column) for column in zip(*texts, strict=True)]
    edges = list(accumulate((round(width) + 2 * PADDING for width in widths), initial=MARGIN))
    width = max(edges[-1] - MARGIN, 380)
    heading, top = caption(title, width)
    bottom = top + ROW * len(texts)
    drawn = [svg.box(MARGIN, top, edges[-1] - MARGIN, ROW, opacity=0.06)]
    drawn += [svg.line(x, top, x, bottom, opacity=0.3) for x in edges]
    drawn += [svg.line(MARGIN, y, edges[-1], y, opacity=0.3) for y in range(top, bottom + 1, ROW)]
    for i, row in enumerate(texts):
        y = top + ROW * i
        drawn.append(svg.text(MARGIN + PADDING, y + ROW / 2, row[0], SIZE))
        for j, text in enumerate(row[1:], 1):
            drawn.append(svg.text((edges[j] + edges[j + 1]) / 2, y + ROW / 2, text, SIZE, "middle"))
            if (i, j) in marked:
                drawn.append(frame(edges[j], y, edges[j + 1] - edges[j], ROW))
    return svg.picture(width + 2 * MARGIN, bottom + MARGIN, heading, drawn, label=title)


def caption(text: str, width: float, top: int = MARGIN) -> tuple[Markup, int]:
    """Lines of text at the left margin, and the y at which there is room again."""
    lines = svg.wrapped(text, width, SIZE)
    drawn = [svg.text(MARGIN, top + LINE * (i + 0.4), line, SIZE) for i, line in enumerate(lines)]
    return join(drawn), top + LINE * len(lines) + 6


def frame(x: float, y: float, width: float, height: float) -> Markup:
    return svg.box(x + 1, y + 1, width - 2, height - 2, fill="none", stroke=svg.ACCENT, stroke_width=3)
