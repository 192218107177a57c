"""The strip at the foot of the scene, where one piece of arithmetic is laid out."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from markupsafe import Markup

from robustpir.display import svg
from robustpir.display.markup import join
from robustpir.toolkit import DecodingStep, Fact

from ..parts import picture_source
from . import marks
from .layout import NORMAL, SMALL, Box, Layout
from .marks import Number
from .story import Story

LINE, PROSE = 24, 250  # the least width that is left for words


class Row(NamedTuple):
    label: str
    numbers: Sequence[Number]
    is_result: bool = False

    @classmethod
    def of(cls, label: str, values: Sequence[object], is_result: bool = False) -> "Row":
        """Its numbers do not open."""
        return cls(label, [Number(value) for value in values], is_result)


class Working(NamedTuple):
    """Lines of numbers in columns, and what they come to. `focus` is the column that must be on show."""

    title: str
    lines: Sequence[Row] = ()
    says: str = ""
    focus: int = 0
    content: bytes | None = None  # a real file, shown in place of lines
    name: str = ""
    paged: bool = False  # the reader asked for the columns from `focus` on


@lru_cache(maxsize=1024)
def working(shown: Working, layout: Layout, asked_for: bool = False) -> Markup:
    """One that the reader `asked_for` can be closed again."""
    heading, place = _heading(shown.title, layout, closable=asked_for)
    room = place if layout.narrow else place._replace(width=place.width - PROSE)
    if shown.content is not None:
        widest = 170 if picture_source(shown.content) else 620
        used = room._replace(width=min(room.width, widest), height=min(room.height, 110))
        numbers = marks.preview(used, shown.content)
    else:
        numbers, used = _lines(shown, room)
    if layout.narrow:
        rest = Box(place.x, used.bottom + 4, place.width, place.bottom - used.bottom - 4)
    else:
        left = used.right + 26 if used.width else place.x
        rest = Box(left, place.y + 2, place.right - left, place.height)
    fits = len(svg.wrapped(shown.says, rest.width, NORMAL)) * NORMAL * 1.35 <= rest.height
    words = marks.paragraph(rest, shown.says, NORMAL if fits else SMALL)
    return svg.group(heading, numbers, words, class_="rp-zone rp-bench", data_opened=shown.name if asked_for else "")


def step(story: Story, shown: DecodingStep, layout: Layout) -> Markup:
    """What a step of decoding starts from, and what it finds."""
    heading, place = _heading(shown.title, layout, closable=False)
    if layout.narrow:
        given = place._replace(height=min(place.height / 2, (len(shown.given) + 1) * LINE))
        found = Box(place.x, given.bottom, place.width, place.height - given.height)
    else:
        given = place._replace(width=place.width / 2 - 10)
        found = given._replace(x=place.centre[0] + 10)
    start = _facts(story, "From", shown.given, given, layout.narrow)
    result = svg.group(_facts(story, "we get", shown.found, found, layout.narrow), **marks.appearing(300))
    return svg.group(heading, start, result, class_="rp-zone rp-bench", data_opened="")


def _heading(title: str, layout: Layout, closable: bool) -> tuple[Markup, Box]:
    """The frame and the title, and the room that is left."""
    inside = layout.bench.inset(12, 5)
    width = (inside.width - 30 if closable else inside.width) / marks.BOLD
    lines = svg.wrapped(title, width, NORMAL)[:3] if layout.narrow else [svg.clipped(title, width, NORMAL)]
    frame = svg.box(*layout.bench, 10, fill_opacity=0.045, stroke="currentColor", stroke_opacity=0.2)
    texts = [marks.bold(inside.x, inside.y + (i + 0.55) * LINE, line) for i, line in enumerate(lines)]
    drawn = [frame, svg.group(texts, class_="rp-title")]
    if closable:
        drawn.append(marks.button(Box(inside.right - 22, inside.y + 1, 28, 24), "✕", "close", "close the arithmetic"))
    top = len(lines) * LINE + 4
    return join(drawn), Box(inside.x, inside.y + top, inside.width, inside.height - top)


def _lines(shown: Working, room: Box) -> tuple[Markup, Box]:
    """The columns that fit, and the space that they took."""
    if not shown.lines:
        return join(), room._replace(width=0, height=0)
    labels = [svg.clipped(line.label, room.width * 0.45, NORMAL) for line in shown.lines]
    left = room.x + max(svg.width_of(label, NORMAL) for label in labels) + 10
    count = max(len(line.numbers) for line in shown.lines)
    widths = _columns(shown.lines, 0, room.right - left)
    if shown.focus not in widths or (shown.paged and shown.focus):
        widths = _columns(shown.lines, shown.focus, room.right - left - 20)
    has_earlier, has_later = 0 not in widths, count - 1 not in widths
    start = left + 20 if has_earlier else left
    right = start + sum(widths.values())
    drawn = []
    for index, (line, label) in enumerate(zip(shown.lines, labels, strict=True)):
        x, y = start, room.y + (index + 0.5) * LINE
        row = [svg.text(left - 10, y, label, NORMAL, "end")]
        for column, width in widths.items():
            entry = line.numbers[column]
            entry = entry._replace(text=svg.clipped(str(entry.text), width, NORMAL))
            row.append(marks.number(x + width / 2, y, width - 3, entry))
            x += width
        if has_earlier:
            row.append(_more(shown, left + 8, y, max(0, shown.focus - len(widths))))
        if has_later:
            row.append(_more(shown, right + 10, y, max(widths, default=0) + 1))
        if line.is_result:
            row.append(svg.line(room.x, y - LINE / 2, right, y - LINE / 2, stroke_opacity=0.6))
        drawn.append(svg.group(row, **marks.appearing(500 if line.is_result else 150 * index)))
    return join(drawn), Box(room.x, room.y, right - room.x + (12 if has_later else 0), len(drawn) * LINE)


def _more(shown: Working, x: float, y: float, column: int) -> Markup:
    return marks.number(x, y, 18, Number("…", f"{shown.name} @{column}" if shown.name else ""), SMALL)


def _columns(lines: Sequence[Row], first: int, room: float) -> dict[int, float]:
    """The width of each column from `first` on, for as long as they fit."""
    widths: dict[int, float] = {}
    count = min(len(line.numbers) for line in lines)
    for column in range(first, count):
        entries = [line.numbers[column] for line in lines]
        width = min(room / 2, max(svg.width_of(str(e.text), NORMAL) for e in entries) + 9)
        width = max(width, min(34, room / count))
        if sum(widths.values()) + width + (16 if column < count - 1 else 0) > room + 0.5:
            break
        widths[column] = width
    return widths


def _facts(story: Story, label: str, facts: tuple[Fact, ...], place: Box, stacked: bool) -> Markup:
    """In as many columns as it takes. If one is enough, each fact also says where it came from."""
    drawn = [marks.faint(place.x, place.y + LINE / 2, label)]
    indent, drop = (0, LINE) if stacked else (svg.width_of(label, SMALL) + 10, 0)
    place = Box(place.x + indent, place.y + drop, place.width - indent, place.height - drop)
    rows, value = max(1, int(place.height // LINE)), marks.pitch(story.run.catalogue.code.gf.order) + 6
    widest = max((svg.width_of(f"{fact.expression} =", NORMAL) for fact in facts), default=0)
    width = min(widest, place.width - value - 6)
    room = rows * max(1, int((place.width + 12) // (width + value + 14)))
    for index, fact in enumerate(facts[:room]):
        column, row = divmod(index, rows)
        x, y = place.x + column * (width + value + 14), place.y + (row + 0.5) * LINE
        if index == room - 1 and len(facts) > room:
            drawn.append(marks.faint(x, y, f"… {len(facts) - index} more"))
            break
        drawn.append(svg.text(x + width, y, svg.clipped(fact.expression, width - 19, NORMAL) + " =", NORMAL, "end"))
        number = story.fact_number(fact)
        drawn.append(marks.number(x + width + 3 + value / 2, y, value, number, font_weight=600))
        how = fact.how.removeprefix("what remains of ")
        if len(facts) <= rows and svg.width_of(how, SMALL) <= place.width - width - value - 10:
            drawn.append(marks.faint(x + width + value + 12, y, how))
    return join(drawn)
