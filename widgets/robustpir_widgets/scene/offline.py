"""The scene as one web page, with every beat and working drawn in advance, so that it needs no Python."""

import base64
import gzip
import json
import re
from dataclasses import replace
from itertools import combinations
from typing import Any

from markupsafe import Markup

from robustpir.display.markup import join, tag
from robustpir.toolkit import progress_bar, sends_ahead

from .. import stills
from ..panel import PANEL_SCRIPT, static, styles
from ..queries import Look
from ..session import Session
from . import frame
from .beats import STAGES, Beat
from .layout import Layout
from .story import Story

# A scheme is small if all its failure patterns together stay within these.
MOST_NODES, MOST_CELLS, MOST_SYMBOLS = 6, 2500, 100_000
MOST_BEATS = 200  # of one stage; past this, its first and last are kept
MOST_WORKINGS = 1500  # of one run
SCRIPT = PANEL_SCRIPT + static("scene.js") + static("page.js")

_GROUP = re.compile("(?=<g[ >])")
_OPENS = re.compile(r'data-action="open ([^"]*)"')
_PAGING = re.compile(r'<g class="rp-control" data-action="column.*?</g>')
_CHOOSING = re.compile(r' data-action="want [^>]*')
_CLICKING = re.compile(r' data-action="node [^"]*"| role="button" tabindex="0"(?= aria-label="node)')


def page(session: Session, stage: int = 1, index: int = 0) -> str:
    """It opens at that beat of that stage."""
    body = join(scene(session, stage, index), tag("script", Markup(SCRIPT), type="module"))
    return stills.page(str(session.scheme), body, styles() + static("scene.css"))


def scene(session: Session, stage: int, index: int) -> Markup:
    """A picture of that beat, and all the others packed beside it. `SCRIPT` brings each scene on a page to life."""
    first, pieces = Story.of(session), Pieces()
    others = _other_patterns(session, first)
    with progress_bar("Drawing", 1 + len(others), "run") as job:
        runs = {_pattern(story): _run(story, pieces, bool(others)) for story in job.counting([first, *others])}
    groups = Pieces()  # pieces that differ still share most of their groups, too far apart for gzip to see
    spelt = [[groups[group] for group in _GROUP.split(piece)] for piece in pieces]
    data = json.dumps({"start": [_pattern(first), stage, index], "runs": runs, "pieces": spelt, "groups": list(groups)})
    packed = base64.b64encode(gzip.compress(data.encode(), 6, mtime=0)).decode()
    beats = first.beats(stage)
    picture = tag("div.view.stage", frame.still(first, beats[min(index, len(beats) - 1)]))
    return join(tag("div.scene", picture), tag("script", packed, type="application/gzip"))


class Pieces(dict[str, int]):
    """Numbers each piece of markup. Most recur in many beats and patterns, and are kept once."""

    def __missing__(self, piece: str) -> int:
        self[piece] = len(self)
        return self[piece]


def _pattern(story: Story) -> str:
    return " ".join(map(str, sorted(story.down)))


def _other_patterns(session: Session, story: Story) -> list[Story]:
    """Every other set of silent nodes, if the scheme is small. A node that fails late does so in each."""
    c, n = story.run.catalogue, session.scheme.code.n
    too_large = n > MOST_NODES or 2**n * n * c.code.k * c.alpha > MOST_CELLS or c.m * c.file_symbols > MOST_SYMBOLS
    if too_large or session.cluster or session.store is None:
        return []
    stories = []
    for size in range(n + 1):
        for nodes in combinations(range(1, n + 1), size):
            down = {node: session.down.get(node, 1) for node in nodes}
            if down != session.down:
                run = replace(session.scenario, down=down).run(session.store)
                stories.append(replace(story, run=run, down=down, lying=run.liars.union(session.scenario.lying)))
    return stories


def _run(story: Story, pieces: Pieces, clickable: bool) -> dict[str, Any]:
    """For each shape of page: the beats as numbers of pieces, and every working that they lead to."""
    shapes, beats = {}, _beats(story)
    for shape in ("wide", "narrow"):
        layout = story.layout(narrow=shape == "narrow")
        drawn = [_beat(story, beat, index, count, layout, clickable) for beat, index, count in beats]
        workings = _workings(story, layout, "".join(piece for beat in drawn for piece in beat))
        shapes[shape] = {
            "beats": [[pieces[piece] for piece in beat] for beat in drawn],
            "workings": {name: pieces[working] for name, working in workings.items()},
        }
    return shapes | {"places": [[beat.stage, index] for beat, index, _ in beats]}


def _beats(story: Story) -> list[tuple[Beat, int, int]]:
    """Each beat that is kept, with its place in its stage and the length of that."""
    kept = []
    for stage in STAGES:
        beats = story.beats(stage)
        skipped = range(MOST_BEATS // 2, len(beats) - MOST_BEATS // 2)
        kept += [(beat, index, len(beats)) for index, beat in enumerate(beats) if index not in skipped]
    return kept


def _beat(story: Story, beat: Beat, index: int, count: int, layout: Layout, clickable: bool) -> list[str]:
    """The pieces that page.js joins. It puts an opened working in place of the last but one."""
    opening, closing = frame.live(layout, "\0").split("\0")
    zones = [_CHOOSING.sub("", _PAGING.sub("", zone)) for zone in frame.zones(story, beat, layout)]
    if not clickable:
        zones = [_CLICKING.sub("", zone) for zone in zones]
    moves = frame.steering(beat.stage, index, count, ahead=sends_ahead(story.run.scheme))
    steering = tag("div.bar", moves, tag("span.choice.ends", frame.present_button()))
    words = frame.words(story, beat, clickable)
    whole = ""
    if not clickable and beat.kind in ("rest", "return") and beat.returned == story.read:
        whole = tag("details.desk", tag("summary", "The whole table"), frame.details(story, beat, Look(page=None)))
    return [steering, words, opening, *zones, join(closing, frame.alerts(story, beat), whole)]


def _workings(story: Story, layout: Layout, drawn: str) -> dict[str, str]:
    names, found = list(dict.fromkeys(_OPENS.findall(drawn))), dict[str, str]()
    for name in names:  # it grows, as workings lead to others
        if name not in found and len(found) < MOST_WORKINGS:
            found[name] = frame.foot(story, story.beats(1)[0], layout, name)
            names += _OPENS.findall(found[name])
    return found
