"""The nodes: a button for each, and a tray in which a query meets its shard."""

from markupsafe import Markup

from robustpir.display import svg
from robustpir.display.markup import join
from robustpir.display.picture import colour
from robustpir.toolkit import Position, Symbol

from . import brackets, marks
from .beats import Beat
from .layout import HEADER, LARGE, NORMAL, SMALL, Box, Layout
from .marks import Number
from .story import Story
from .workings.sums import shard_numbers

RESULT = 46  # the room for "= 3", at the right of an open tray
HOLDING = "send", "multiply", "return"  # the beats in which a query lies in the tray


def draw(story: Story, beat: Beat, layout: Layout) -> Markup:
    n, y = story.run.table.n, layout.trays.y + HEADER - 12
    title = "nodes" if n == layout.rows else f"{layout.rows} of {n:,} nodes"
    drawn = [marks.faint(layout.buttons.x + 6, y, title)]
    if story.store and beat.has_shards:
        holding = f"query {beat.batch[0]} × shard" if beat.kind in HOLDING else "shard"
        drawn.append(marks.faint(layout.trays.x + 8, y, holding if layout.open_trays else "shard"))
    for node in range(1, layout.rows + 1):
        drawn.append(marks.piece(f"node {node}", _button(story, beat, layout, node)))
        drawn.append(marks.piece(f"tray {node}", _tray(story, beat, layout, node)))
    if beat.has_shards or story.run.scheme.coalitions:
        drawn.append(brackets.draw(story.brackets, layout))
    return join(drawn)


def is_off(story: Story, beat: Beat, node: int) -> bool:
    """Whether the node's silence has shown by now."""
    due = beat.batch[0] if beat.kind == "multiply" else beat.returned
    return bool(due) and story.is_silent(node, due)


def roles(story: Story, beat: Beat, node: int) -> list[str]:
    """What the node has done, or has been told that it will do."""
    found = []
    if node in story.faults:
        found.append(story.faults[node])
    elif is_off(story, beat, node):
        found.append("silent")
    elif node in story.down:
        found.append("will be silent" if story.down[node] == 1 else f"quits at L{story.down[node]}")
    last = (node, beat.returned)
    if not found and last in story.queries and story.fate(last, beat) == "not awaited":
        found.append("not awaited")
    if beat.planned and not story.is_asked(node, beat):
        found.append("not asked")
    if not found and (scarce := story.bottleneck(beat)) and node in scarce.nodes:
        found.append("bottleneck")
    if node in story.run.liars and beat.stage == 5:
        found.append("caught lying")
    elif node in story.lying:
        found.append("lying" if beat.returned else "will lie")
    if node in story.colluding:
        found.append("colluding")
    return found


def _button(story: Story, beat: Beat, layout: Layout, node: int) -> Markup:
    place, said, off = layout.row(layout.buttons, node), roles(story, beat, node), is_off(story, beat, node)
    style: dict[str, object] = {"fill_opacity": 0.08, "stroke": "currentColor", "stroke_opacity": 0.5}
    if node in story.lying:
        style = {"fill": svg.LIE, "fill_opacity": 0.25, "stroke": svg.LIE, "stroke_width": 2}
    if off or node in story.down:
        style = {"fill": svg.BAD, "fill_opacity": 0.2 if off else 0, "stroke": svg.BAD, "stroke_width": 2}
        style["stroke_dasharray"] = "6 4"
    elif "not awaited" in said:
        style |= {"fill_opacity": 0, "stroke_width": 2, "stroke_dasharray": "2 4"}
    elif "bottleneck" in said and node not in story.lying:
        style |= {"fill_opacity": 0.16, "stroke_opacity": 1, "stroke_width": 2}
    drawn = [svg.box(*place, 7, **style)]
    if node in story.colluding:
        drawn.append(svg.box(place.x + 3, place.y + 3, 5, place.height - 6, 2, fill=svg.COALITION))
    (x, y), status, cross = place.centre, ", ".join(said), "✕ " if off else ""
    if layout.two_lines:
        stored = [story.notation.stored(node)] if beat.has_shards else []
        lines = [status] if said else stored
        if place.height >= 58:
            lines = [*stored, *said][-2:]
        top = y - 9.5 * len(lines)
        drawn.append(marks.bold(x, top, f"{cross}node {node}", "middle"))
        for index, line in enumerate(lines, 1):
            drawn.append(svg.text(x, top + 19 * index, svg.clipped(line, place.width - 6, SMALL), SMALL, "middle"))
    else:
        drawn.append(marks.bold(place.x + 10, y, f"node {node}", size=SMALL))
        drawn.append(svg.text(place.right - 5, y, svg.clipped(cross + status, 104, SMALL), SMALL, "end"))
    if story.shared and beat.has_shards and not off and (layout.two_lines or not said):
        corner = place.y + 12 if layout.two_lines else y
        drawn.append(marks.chip(place.right - 12, corner, Symbol(story.shared[0].letter, role="shared"), SMALL))
    chosen = node in story.down or node in story.faults or node in story.lying or node in story.colluding
    return svg.group(
        drawn,
        class_="rp-member",
        data_action=f"node {node}",
        data_key=f"node{node}",
        role="button",
        tabindex=0,
        aria_label=f"node {node}: {status}" if status else f"node {node}",
        aria_pressed=str(chosen).lower(),
    )


def _is_worked_out(story: Story, beat: Beat, at: Position) -> bool:
    return beat.kind != "send" and not story.is_silent(*at) and story.store is not None


def _tray(story: Story, beat: Beat, layout: Layout, node: int) -> Markup:
    place = layout.row(layout.trays, node)
    place = place._replace(x=place.x + 3, width=place.width - 3)
    drawn = [svg.box(*place, 7, fill="none", stroke="currentColor", stroke_opacity=0.25)]
    if beat.has_shards:
        at = (node, beat.batch[0]) if beat.kind in HOLDING else None
        contents = _numbers if layout.open_trays else _sketch
        drawn.append(contents(story, beat, layout, place, node, at if at in story.queries else None))
    return svg.group(drawn, opacity=0.4 if is_off(story, beat, node) else None)


def _numbers(story: Story, beat: Beat, layout: Layout, place: Box, node: int, at: Position | None) -> Markup:
    """The query above the shard, symbol for symbol, and then their product."""
    c, shard, (_, middle) = story.run.catalogue, story.shard(node), place.centre
    width, room = marks.pitch(c.code.gf.order, SMALL + 1) + 1, place.width - RESULT - 8
    count = c.m * c.alpha if c.m * c.alpha * width <= room else max(0, int((room - 14) // width))
    upper, lower = middle - 12, middle + 12
    row = Box(place.x + 6, lower, width, 0)
    stored = _shard(node, tuple(shard_numbers(story, node, count)), len(shard) > count, row, c.alpha)
    drawn = [svg.group(stored, **_settling(beat, layout, place, node))]
    if at:
        packet = Box(place.x + 4, upper - 10, min(room, c.m * c.alpha * width) + 4, 20)
        digits = marks.vector(Box(packet.x + 2, upper, room, 0), story.query(at, count + 2), width, SMALL + 1)
        drawn.append(_packet(beat, layout, packet, at, digits))
    if at and _is_worked_out(story, beat, at):
        x, masked = place.right - RESULT / 2 - 2, bool(story.shared and story.mask(at))
        drawn.append(_product(story, beat, at, x, upper if masked else middle, RESULT - 4))
        if masked:
            drawn.append(_mask(story, beat, at, x, lower))
    return join(drawn)


@svg.remembered
def _shard(node: int, numbers: tuple[Number, ...], more: bool, first: Box, alpha: int) -> Markup:
    """A row of numbers, each as wide as the `first`, with a line between one file and the next."""
    drawn = []
    for row, shown in enumerate(numbers):
        x = first.x + row * first.width
        drawn.append(marks.number(x + first.width / 2, first.y, first.width - 1, shown, SMALL + 1))
        if row and row % alpha == 0:
            drawn.append(svg.line(x, first.y - 9, x, first.y + 10, stroke_opacity=0.35))
    if more:
        x = first.x + 8 + len(numbers) * first.width
        drawn.append(marks.number(x, first.y, 16, Number("…", f"shard {node}"), SMALL))
    return join(drawn)


def _sketch(story: Story, beat: Beat, layout: Layout, place: Box, node: int, at: Position | None) -> Markup:
    """With no room for numbers, the shard is a strip and the query an envelope. Both open."""
    x, y = place.centre
    if at and _is_worked_out(story, beat, at):
        return _product(story, beat, at, x, y, place.width - 2)
    drawn = []
    if story.store:
        hues = [colour(story.stripe(s)) for s in range(1, min(4, story.run.catalogue.alpha) + 1)]
        strip = [svg.box(x + 1, y - 8, 24, 16, fill_opacity=0.15)]
        strip += [svg.box(x + 1, y - 8 + 4 * i, 24, 4, fill=hue) for i, hue in enumerate(hues)]
        opening = marks.pressable(f"open shard {node}", f"the shard of node {node}")
        drawn.append(svg.group(strip, **opening, **_settling(beat, layout, place, node)))
    if at:
        flap = f'<path d="M{x - 25:.0f} {y - 8:.0f}l11 9l11-9" fill="none" stroke="{svg.ACCENT}" stroke-width="1.5"/>'
        drawn.append(_packet(beat, layout, Box(x - 25, y - 8, 22, 16), at, Markup(flap)))
    return join(drawn)


def _settling(beat: Beat, layout: Layout, place: Box, node: int) -> dict[str, object]:
    if beat.kind != "store":
        return {}
    files = layout.lanes.centre[0], layout.lanes.y + 150
    return marks.flying(files[0] - place.centre[0], files[1] - place.centre[1], 600 * (node - 1) // layout.rows)


def _packet(beat: Beat, layout: Layout, place: Box, at: Position, inside: Markup) -> Markup:
    return svg.group(
        svg.box(*place, 4, fill=svg.PAPER, class_="rp-paper", stroke=svg.ACCENT, stroke_width=1.5),
        inside,
        **marks.pressable("open query {} {}".format(*at), f"the query to node {at[0]}"),
        **(marks.flying(layout.lanes.x - place.x, 0) if beat.kind == "send" else {}),
    )


def _mask(story: Story, beat: Beat, at: Position, x: float, y: float) -> Markup:
    """What the node adds to its product, on the grey oval of a shared row."""
    value = story.mask_value(at)
    text = svg.clipped(f"+{'?' if value is None else value}", RESULT, SMALL)
    return svg.group(
        svg.box(x - RESULT / 2 + 2, y - 9, RESULT - 4, 19, 9, fill_opacity=0.2),
        marks.number(x, y, RESULT - 4, Number(text, "masked {} {}".format(*at)), SMALL),
        class_="rp-mask",
        **(marks.appearing(800) if beat.kind == "multiply" else {}),
    )


def _product(story: Story, beat: Beat, at: Position, x: float, y: float, width: float) -> Markup:
    text = f"={story.product(at)}"
    longest = f"={story.run.catalogue.code.gf.order - 1}"
    size = next((size for size in (LARGE, NORMAL) if svg.width_of(longest, size) <= width), SMALL)
    shown = Number(svg.clipped(text, width + 4, size), "product {} {}".format(*at))
    motion = marks.appearing(400) if beat.kind == "multiply" else {}
    return marks.number(x, y, width, shown, size, class_="rp-product", **motion)
