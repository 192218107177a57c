"""Figures of retrievals and of their tables."""

from collections.abc import Callable, Collection
from typing import Any

import robustpir as rp
from robustpir.display import picture, svg
from robustpir.toolkit import Position, instance, numbered

from ..scene import frame
from ..scene.beats import STAGES
from ..scene.story import Story
from ..session import Subject, session_of
from .figure import Figure


def scene(
    subject: Subject = None,
    stage: int = 5,
    beat: int | None = None,
    *,
    arithmetic: bool = True,
    caption: str = "",
    **settings: Any,
) -> Figure:
    """`rw.Scene` at one beat of a stage, by default its last, with or without the `arithmetic` at its foot.

    Give `seed=` for the same pads every time.

    >>> "As written" in scene(rp.SunJafarPIR(rp.Code.replication(2)), stage=2, beat=1, seed=1).to_svg()
    True
    """
    story = Story.of(session_of(subject, settings))
    beats = story.beats(numbered("stage", stage, len(STAGES)))
    shown = beats[-1] if beat is None else beats[numbered("beat", beat, len(beats)) - 1]
    layout = story.layout()
    *zones, bench = frame.zones(story, shown, layout)
    drawn = frame.inert([*zones, bench] if arithmetic else zones)
    height = layout.height if arithmetic else layout.bench.y
    return Figure(svg.picture(layout.width, height, drawn, label=caption or STAGES[stage]), caption)


def table(
    queries: rp.QueryTable | str,
    *,
    lost: Collection[Position] = (),
    marked: Collection[Position] = (),
    content: Callable[[Position], object] | None = None,
    caption: str = "",
) -> Figure:
    """A query table. `lost` and `marked` hold (node, subquery), and `content` gives text in place of a cell.

    >>> "Struck out" in table(rp.example(2).table(down={1}), lost={(1, 1), (1, 2)}).to_svg()
    True
    """
    queries = rp.QueryTable.parse(queries) if isinstance(queries, str) else queries
    instance("queries", queries, rp.QueryTable, "scheme.table()")
    return Figure(picture.draw(queries, lost=lost, marked=marked, content=content), caption)
