"""The client: the file that it wants, its pads or other secrets, and its traffic so far."""

from fractions import Fraction
from typing import NamedTuple

from markupsafe import Markup

from robustpir.display import svg
from robustpir.display.markup import join
from robustpir.display.picture import colour
from robustpir.toolkit import Symbol

from .. import run_facts, secret
from . import marks
from .beats import Beat
from .layout import NORMAL, SMALL, Box, Layout, window
from .marks import Number
from .story import Story

LINE = 22


def draw(story: Story, beat: Beat, layout: Layout) -> Markup:
    place, run = layout.client, story.run
    inside = place.inset(10, 6)
    file, below = _wanted_file(story, beat, Box(inside.x, inside.y + 26, inside.width, inside.height - 26 - 3 * LINE))
    traffic = Box(inside.x, inside.bottom - 3 * LINE, inside.width, 3 * LINE)
    wish = f"Client, wanting {run.catalogue.names[run.wanted - 1]}"
    if marks.fitted(wish, inside.width) != wish:
        wish = f"Client, wanting {run_facts.file_name(run, run.wanted)}"
    secrets, rest = _secrets(story, beat, Box(inside.x, below + 10, inside.width, traffic.y - below - 14))
    return join(
        svg.box(*place, 10, fill=svg.ACCENT, fill_opacity=0.06, stroke=svg.ACCENT, stroke_width=2),
        marks.bold(inside.x, inside.y + 12, wish, size=NORMAL - 1),
        marks.piece("file", file),
        marks.piece("pads", secrets, _pads(story, beat, rest)),
        _traffic(story, beat, traffic) if beat.stage > 1 else "",
    )


def _wanted_file(story: Story, beat: Beat, place: Box) -> tuple[Markup, float]:
    """A row for each block and a column for each stripe, filled in as they are decoded; and where that ends."""
    c, solved = story.run.catalogue, story.solved(beat)
    lettered, roomy = story.notation.lettered, c.code.k <= 3
    size, height = (NORMAL + 2, 28) if roomy else (SMALL, 20)
    left = place.x + (22 if lettered else 0)
    width = max(marks.pitch(c.code.gf.order, size), 44 if roomy else 26)
    fresh = story.step(beat).unknowns if beat.kind == "step" else ()
    focus = max(solved, default=1)
    if story.notation.named_files:  # they have many stripes, which are found in no order
        if c.alpha * width > place.width:
            size, width = SMALL, max(24, marks.pitch(c.code.gf.order, SMALL))
        focus = next((symbol.number or 1 for symbol in fresh if symbol.is_wanted), focus)
    stripes = window(c.alpha, int((place.right + 4 - left) // width), focus)
    blocks = range(min(c.code.k, int(place.height // height) - 1))
    drawn = []
    for column, s in enumerate(stripes):
        x, stripe = left + (column + 0.5) * width, story.stripe(s)
        if beat.kind != "files":
            drawn.append(marks.chip(x, place.y + 11, stripe, NORMAL if width > 24 else SMALL, width + 8))
        motion = marks.flying(300, 60) if stripe in fresh else {}
        for block in blocks:
            y = place.y + 24 + (block + 0.5) * height
            if s in solved:
                shown = story.fact_number(solved[s][block], colour(stripe))
                drawn.append(marks.number(x, y, width - 3, shown, size, class_="rp-symbol", **motion))
            else:
                drawn.append(marks.faint(x, y, "?", "middle"))
    if lettered and beat.kind != "files":
        drawn += [marks.faint(place.x, place.y + 24 + (block + 0.5) * height, "ABCD"[block]) for block in blocks]
    below = place.y + 24 + len(blocks) * height
    if len(stripes) < c.alpha or len(blocks) < c.code.k:
        if below + LINE <= place.bottom:
            drawn.append(marks.faint(place.x, below + 11, f"part of {c.code.k}×{c.alpha:,}"))
            below += LINE
        else:
            drawn.append(marks.faint(place.right + 8, below - height / 2, "⋮", "end"))
    if c.length > 1 and solved and below + LINE <= place.bottom:
        drawn.append(marks.faint(place.x, below + 11, f"each the first of {c.length:,}"))
        below += LINE
    return join(drawn), below


class Kept(NamedTuple):
    """One line of a secret, and the working that it opens."""

    label: str
    values: tuple[int | str, ...]
    opens: str


def _kept(story: Story, beat: Beat) -> dict[str, list[Kept]]:
    """The secrets that have been drawn by now, under their headings."""
    run, drawn, hide = story.run, story.drawn, story.run.scheme.secret.hide
    kept: dict[str, list[Kept]] = {}
    if drawn is None or beat.stage == 1:
        return kept
    if drawn.number:
        label = f"table {drawn.number} of {len(drawn.outcomes)}: chance {drawn.chance}"
        kept["secret draw"] = [Kept(label, (), "draw")]
    if hide and beat.has_reached("hide"):
        names = {f: run_facts.file_label(run.scheme.secret, f) for f in secret.hidden_files(run, drawn)}
        if hide == "permute":
            lines = [Kept(f"{names[f]} →", tuple(secret.permutation(run, drawn, f)), f"hidden {f}") for f in names]
            kept["secret permutations"] = lines
        else:
            alpha = run.catalogue.alpha
            kept["secret mixing"] = [Kept(f"{alpha}×{alpha} matrix for {names[f]}", (), f"hidden {f}") for f in names]
    if run.scheme.secret.order and beat.has_reached("shuffle"):
        orders: dict[int, list[int]] = {}
        for (node, subquery), origin in drawn.origins.items():
            if subquery <= beat.planned:
                orders.setdefault(node, []).append(origin[1])
        kept["secret order"] = [Kept(f"node {j}:", tuple(orders[j]), f"order {j}") for j in sorted(orders)]
    return kept


def _secrets(story: Story, beat: Beat, place: Box) -> tuple[Markup, Box]:
    """What the client keeps beside its pads, and what it lacks; and the room that is left for the pads."""
    kept, room, drawn, y = _kept(story, beat), int(place.height // LINE), [], place.y + 10
    for index, (heading, lines) in enumerate(kept.items()):
        later = 2 * (len(kept) - index - 1)  # a heading and one line for each of the others
        shown = lines[: max(0, min(room - 1, max(1, room - later - 1)))]
        if not shown:
            continue
        drawn.append(marks.faint(place.x, y, heading if shown == lines else f"{heading} …"))
        drawn += [_line(line, place._replace(y=y + row * LINE)) for row, line in enumerate(shown, 1)]
        room, y = room - 1 - len(shown), y + (1 + len(shown)) * LINE
    rest = Box(place.x, y - 10, place.width, place.bottom - y + 10)
    if story.shared and beat.planned and room > 2:
        y, letter = place.bottom - 10, Symbol(story.shared[0].letter, role="shared")
        drawn += [marks.chip(place.x + 16, y, letter), marks.faint(place.x + 40, y, "only the nodes know")]
        rest = rest._replace(height=rest.height - LINE)
    return join(drawn), rest


def _line(kept: Kept, place: Box) -> Markup:
    indent = svg.width_of(kept.label, SMALL) + 8
    width = max([svg.width_of(str(value), SMALL) for value in kept.values], default=0) + 8
    label = svg.text(place.x, place.y, svg.clipped(kept.label, place.width + 6, SMALL), SMALL)
    beside = Box(place.x + indent, place.y, place.width - indent, 0)
    values = marks.vector(beside, kept.values, width, SMALL) if kept.values else ""
    pressing = marks.pressable(f"open {kept.opens}", kept.label)
    return svg.group(_target(place, place.y), label, values, class_="rp-kept", **pressing)


def _target(place: Box, y: float) -> Markup:
    """It takes the clicks on a whole line."""
    return svg.box(place.x - 3, y - 10, place.width + 6, 21, 3, fill=svg.ACCENT, fill_opacity=0)


def _pads(story: Story, beat: Beat, place: Box) -> Markup:
    """The newest pads that fit, or during decoding the one in hand."""
    first_use = story.run.table.first_use
    pads = [symbol for symbol, home in first_use.items() if symbol.is_pad and home <= beat.planned]
    room, width = int(place.height // LINE) - 1, marks.pitch(story.run.catalogue.code.gf.order, SMALL) + 2
    if not pads or room < 1:
        return join()
    in_hand = story.step(beat).unknowns if beat.kind == "step" else ()
    focus = (i for i, pad in enumerate(pads, 1) if pad in in_hand or first_use[pad] in beat.batch)
    shown = window(len(pads), room, next(focus, len(pads)))
    heading = f"secret pads, {len(shown)} of {len(pads):,}" if len(pads) > room else "secret pads"
    drawn = [marks.faint(place.x, place.y + 10, heading)]
    for line, index in enumerate(shown, 1):
        pad, y = pads[index - 1], place.y + 10 + line * LINE
        digits = marks.vector(Box(place.x + 40, y, place.width - 36, 0), story.pad(pad), width, SMALL)
        motion = marks.appearing() if beat.kind == "build" and first_use[pad] in beat.batch else {}
        label = marks.chip(place.x + 16, y - 1, pad, NORMAL, 60)
        pressing = marks.pressable(f"open pad {pad}", f"pad {pad}")
        drawn.append(svg.group(_target(place, y), label, digits, **pressing, **motion))
    return join(drawn)


def _traffic(story: Story, beat: Beat, place: Box) -> Markup:
    up, down = story.upload(beat.sent), story.download(beat.returned)
    price = Fraction(down, story.run.catalogue.file_symbols)
    lines = [
        ("upload", "symbols up", Number(f"{up:,}", f"upload {beat.sent}"), beat.kind == "send"),
        ("download", "symbols down", Number(f"{down:,}", f"download {beat.returned}"), beat.kind == "return"),
    ]
    if down and not (beat.kind == "done" and story.run.failure):  # what buys no file is no price
        label = "cPoP" if beat.stage == 5 else "cPoP so far"
        lines.append(("cpop", label, Number(price, f"cpop {beat.returned}"), beat.kind == "return"))
    drawn = [svg.line(place.x, place.y - 1, place.right, place.y - 1, stroke_opacity=0.25)]
    for line, (name, label, figure, grows) in enumerate(lines):
        y, width = place.y + (line + 0.6) * LINE, svg.width_of(str(figure.text), NORMAL) * 1.1 + 8
        motion = marks.appearing(600) if grows else {}
        total = marks.number(place.right - width / 2, y, width, figure, class_=f"rp-{name}", font_weight=600, **motion)
        drawn += [marks.faint(place.x, y, svg.clipped(label, place.width - width, SMALL)), total]
    return join(drawn)
