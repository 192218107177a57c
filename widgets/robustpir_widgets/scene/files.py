"""The stored files, whole and then cut up. They stand where the queries will later travel."""

from markupsafe import Markup

from robustpir.display import svg
from robustpir.display.markup import join
from robustpir.display.picture import colour
from robustpir.toolkit import counted

from . import marks
from .beats import Beat
from .layout import HEADER, LARGE, NORMAL, SMALL, Box, Layout, window
from .marks import Number
from .story import Story

GAP = 12


def draw(story: Story, beat: Beat, layout: Layout) -> Markup:
    place, c = layout.lanes.inset(4, 0), story.run.catalogue
    place = place._replace(width=place.width - GAP)
    if not story.files:
        remedy = "A run holds no shards, and no files. To see them, give its store too, as nodes=store."
        return marks.paragraph(place.inset(8, HEADER), remedy, NORMAL)
    size = LARGE + 2 if c.code.k <= 4 and c.code.gf.order <= 100 else SMALL + 1
    needed = max(150, 40 + c.alpha * _pitch(story, size))
    if story.notation.named_files:  # every file counts, so more are shown, if less of each
        size, needed = size if c.alpha <= 4 else SMALL + 1, 150
    files = window(c.m, int((place.width + GAP) // (needed + GAP)), story.run.wanted)
    width = min(320, (place.width + GAP) / len(files) - GAP)
    title = counted(c.m, "file") if len(files) == c.m else f"{len(files)} of {c.m:,} files"
    if c.length > 1 and (beat.kind != "files" or c.shape) and not layout.narrow:
        title += f": each number is the first of a row of {c.length:,}"
    height = min(place.height - HEADER - 6, max(200, 84 + c.code.k * size * 2.2))
    cards = [
        _card(story, beat, file, Box(place.x + i * (width + GAP), place.y + HEADER + 3, width, height), size)
        for i, file in enumerate(files)
    ]
    top = place.y + HEADER + height + 14
    generator = _generator(story, Box(place.x, top, place.width, place.bottom - top)) if beat.kind == "store" else ""
    return join(marks.faint(place.x, place.y + HEADER - 12, title), cards, generator)


def _generator(story: Story, place: Box) -> Markup:
    """If there is room for all of it."""
    code, left, line = story.run.catalogue.code, place.x + 60, 24
    width = max(30, marks.pitch(code.gf.order))
    if left + code.n * width > place.right or (code.k + 2) * line > place.height:
        return join()
    title = svg.clipped("the generator: how much of each block a node keeps", place.width, SMALL)
    drawn = [marks.faint(place.x, place.y + 10, title)]
    blocks = [(story.notation.block(block), row) for block, row in enumerate(code.matrix.tolist(), 1)]
    rows = [("node", range(1, code.n + 1)), *blocks]
    for index, (label, values) in enumerate(rows):
        y = place.y + 10 + (index + 1) * line
        drawn.append(marks.faint(left - 8, y, label, "end"))
        digits = marks.vector(Box(left, y, code.n * width, 0), tuple(values), width, NORMAL if index else SMALL)
        drawn.append(svg.group(digits, fill_opacity=None if index else svg.FAINT))
    drawn.append(svg.box(left, place.y + 10 + 1.5 * line, code.n * width, code.k * line, 4, fill_opacity=0.09))
    return svg.group(drawn, **marks.appearing())


def _pitch(story: Story, size: float) -> float:
    least = 23 if story.notation.named_files and size <= SMALL + 1 else 36
    return max(least, marks.pitch(story.run.catalogue.code.gf.order, size) + 3)


def _card(story: Story, beat: Beat, file: int, place: Box, size: float) -> Markup:
    name, wanted = story.run.catalogue.names[file - 1], file == story.run.wanted
    outline = {"stroke": "currentColor", "stroke_opacity": 0.3}
    if wanted:
        outline = {"stroke": svg.ACCENT, "stroke_width": 2.5}
    letters = story.run.scheme.secret.files
    label = f"{letters[file - 1]}: {name}" if letters and name != f"file {letters[file - 1]}" else name
    title = svg.group(
        svg.box(place.x + 3, place.y + 3, place.width - 6, 30, 6, fill=svg.ACCENT, fill_opacity=0.2 if wanted else 0),
        marks.bold(place.centre[0], place.y + 18, marks.fitted(label, place.width - 12), "middle"),
        **marks.pressable(f"want {file}", f"want {name}"),
        aria_pressed=str(wanted).lower(),
    )
    inside = Box(place.x + 8, place.y + 40, place.width - 16, place.height - 46)
    content = story.files[name]
    whole = beat.kind == "files" and isinstance(content, bytes)
    body = marks.preview(inside, content) if whole else _grid(story, beat, file, inside, size)
    return join(svg.box(*place, 8, fill_opacity=0.03, **outline), title, body)


def _grid(story: Story, beat: Beat, file: int, place: Box, size: float) -> Markup:
    """The symbols stand close together, until the file is cut: then its blocks move apart."""
    c, cut, wanted = story.run.catalogue, beat.kind != "files", file == story.run.wanted
    width = _pitch(story, size)
    stripes = range(1, min(c.alpha, max(1, int((place.width - 24) // width))) + 1)
    blocks = story.blocks(file)[: int((place.height - 30) // (size * 1.45))]
    apart, together = min(size * 2.2, (place.height - 30) / len(blocks)), size * 1.3
    left, middle = place.centre[0] + 12 - len(stripes) * width / 2, place.y + 28 + len(blocks) * apart / 2
    drawn = []
    for index, block in enumerate(blocks):
        offset = index + 0.5 - len(blocks) / 2
        y = middle + offset * (apart if cut else together)
        row = [svg.box(left, y - together / 2, len(stripes) * width, together, 4 if cut else 0, fill_opacity=0.09)]
        for s in stripes:
            tint = colour(story.stripe(s)) if cut and wanted else ""
            shown = Number(block[s - 1], f"symbol {file} {index + 1} {s}", tint)
            row.append(marks.number(left + (s - 0.5) * width, y, width - 3, shown, size))
        if cut:
            row.append(marks.faint(left - 5, y, story.notation.block(index + 1), "end"))
        motion = marks.flying(0, offset * (together - apart)) if beat.kind == "split" else {}
        drawn.append(svg.group(row, **motion))
    if cut and (wanted or story.notation.named_files):
        size = NORMAL if width >= 30 else SMALL
        chips = [marks.chip(left + (s - 0.5) * width, place.y + 14, story.stripe(s, file), size) for s in stripes]
        drawn.append(svg.group(chips, **(marks.appearing(500) if beat.kind == "split" else {})))
    if len(stripes) < c.alpha or len(blocks) < c.code.k:
        drawn.append(marks.bold(place.right + 5, place.y - 3, "…", "end"))
    return join(drawn)
