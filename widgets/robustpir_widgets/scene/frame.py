"""One beat as a whole picture: for a live page, or with its caption for a slide."""

import re

from markupsafe import Markup

from robustpir.display import svg
from robustpir.display.markup import join, sentence, tag, unwired
from robustpir.toolkit import DATABASE_PRIVACY, sends_ahead

from .. import queries, run_facts, secret
from ..parts import button, choice, hint
from ..session import Session
from . import bench, captions, client, examples, files, marks, nodes, table, workings
from .beats import STAGES, Beat
from .layout import LARGE, Box, Layout
from .story import Story

_CONTROL = re.compile(r'<g class="rp-control".*?</g>')


def zones(story: Story, beat: Beat, layout: Layout, opened: str = "", column: int | None = None) -> list[Markup]:
    """The client, the middle, the nodes and the bench."""
    middle = files.draw(story, beat, layout) if beat.stage == 1 else table.draw(story, beat, layout, column)
    return [*around(story, beat, layout, middle), foot(story, beat, layout, opened)]


def around(story: Story, beat: Beat, layout: Layout, middle: Markup) -> list[Markup]:
    drawn = client.draw(story, beat, layout), middle, nodes.draw(story, beat, layout)
    return [svg.group(zone, class_="rp-zone") for zone in drawn]


def foot(story: Story, beat: Beat, layout: Layout, opened: str = "") -> Markup:
    if opened:
        return bench.working(workings.opened(story, opened), layout, asked_for=True)
    if beat.kind == "step":
        return bench.step(story, story.step(beat), layout)
    return bench.working(examples.example(story, beat), layout)


def live(layout: Layout, *children: object) -> Markup:
    on_a_wide_page = "tall" if layout.height > 540 else "wide"
    shape = "narrow" if layout.narrow else on_a_wide_page
    return svg.picture(layout.width, layout.height, *children, label="The retrieval", role="group", data_shape=shape)


def words(story: Story, beat: Beat, clickable: bool = True) -> Markup:
    return hint(f"{captions.caption(story, beat)} {captions.invitation(story, beat, clickable)}".strip())


@svg.remembered
def steering(stage: int, index: int, count: int, planning: bool = False, ahead: bool = False) -> Markup:
    """The stages, and the buttons that move through their beats. scene.js answers Play by itself.

    While the reader is `planning`, the next beat would give the answer away. A scheme that sends `ahead` has no
    Layer 2 to plan, and reads on instead.
    """
    at_start, at_end = (stage, index) == (1, 0), (stage, index) == (len(STAGES), count - 1)
    playing = [tag("span.play", "Play"), tag("span.pause", "Pause")]
    moves = [
        button("←", "move back", enabled=not at_start, aria_label="back"),
        tag("button.button", playing, type="button", data_local="play", aria_disabled="true" if planning else None),
        button("→", "move next", enabled=not at_end and not planning, aria_label="next"),
        tag("span.faint.counter", f"{index + 1:,}/{count:,}"),
    ]
    titles = {number: f"{number} {title}" for number, title in STAGES.items()}
    if ahead:
        titles[4] = "4 Reading on"
    return join(choice("stage", titles, stage), tag("span.choice", moves, data_beat=f"{stage} {index}"))


@svg.remembered
def present_button() -> Markup:
    return tag(
        "button.button", tag("span.enter", "Present"), tag("span.leave", "Exit"), type="button", data_local="present"
    )


def verdicts(story: Story, beat: Beat) -> list[tuple[bool, str]]:
    """What can be said of privacy by now, and whether that is good news."""
    found = []
    if leaks := story.leaks(beat):
        found.append((False, f"NOT private: at {leaks[0]}."))
    has_sent_all = beat.kind in ("send", "done") and beat.sent == story.run.table.d
    if has_sent_all and (report := run_facts.report(story.run, story.down)) is not None:
        private, text = report.verdicts()[0]
        if not story.run.scheme.secret.only_pads:
            found.append((bool(private), f"Over all retrievals: {text}"))
        if story.shared and beat.kind == "done":
            found.append((bool(report.database_private), DATABASE_PRIVACY[report.database_private]))
    if story.colluding and beat.sent:
        report = story.coalition_report
        leak = report.leak_by_rank
        needed = max(subquery for _, subquery in leak.weights) if leak else story.run.table.d
        if beat.sent >= needed:
            private, text = report.verdicts()[0]
            found.append((bool(private), text))
    return found


def alerts(story: Story, beat: Beat) -> list[Markup]:
    return [sentence(good, text, "privacy", role="status") for good, text in verdicts(story, beat)]


def details(story: Story, beat: Beat, look: queries.Look) -> Markup:
    """What the picture has no room for: the whole table that has gone out by this beat, and its matrices."""
    run = story.run
    sent = sum(layer[-1] <= beat.sent for layer in run.table.layers)
    if not sent:
        return tag("p.faint", "The table and its matrices follow once Layer 1 has gone out.")
    back = sum(layer[-1] <= beat.returned for layer in run.table.layers)
    silent = {at[0] for at in run.progress.lost if story.is_silent(*at)}
    answered = back == sent or (sends_ahead(run.scheme) and back > 0)
    return join(
        hint(queries.POINT),
        secret.beside(run, story.drawn, queries.table(run, look, sent, answered=back, silent=silent)),
        queries.traffic(run, sent, answers=False),
        queries.traffic(run, back, answers=True, silent=silent) if answered else "",
    )


def still(story: Story, beat: Beat, opened: str = "", column: int | None = None) -> Markup:
    """The beat with its caption, and with nothing to press."""
    layout = story.layout()
    said = [f"{'✓' if good else '✗'} {text}" for good, text in verdicts(story, beat)]
    caption = captions.caption(story, beat)
    return captioned(layout, " ".join([caption, *said]), zones(story, beat, layout, opened, column))


def end_of_stage(session: Session, stage: int) -> Markup:
    story = Story.of(session)
    return still(story, story.beats(stage)[-1])


def captioned(layout: Layout, caption: str, drawn: list[Markup]) -> Markup:
    margin = 10
    top = margin + max(2, len(svg.wrapped(caption, layout.width, LARGE))) * LARGE * 1.35 + 6
    return svg.picture(
        layout.width + 2 * margin,
        round(layout.height + top + margin),
        marks.paragraph(Box(margin, margin, layout.width, top - margin), caption, LARGE),
        svg.group(inert(drawn), transform=f"translate({margin} {top:.0f})"),
        label=caption,
    )


def inert(drawn: list[Markup]) -> Markup:
    shapes = _CONTROL.sub("", join(drawn)).replace("<!---->", "")
    return Markup(unwired(shapes, r"aria-\w+", "role"))
