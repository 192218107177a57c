"""The scene as a widget."""

from functools import partial
from typing import Any

import ipywidgets
from markupsafe import Markup

import robustpir as rp
from robustpir.display.markup import join, tag
from robustpir.toolkit import sends_ahead

from .. import parts
from ..cluster import NodeView
from ..encoding import Encoding
from ..own_plan import OwnPlan, base_of
from ..panel import PANEL_SCRIPT, Panel, static, styles
from ..queries import TableView, table_picture
from ..samples import are_samples, are_small, sample_files_for, small_files
from ..view import Pictures
from . import frame, offline
from .beats import LAST, STAGES, Beat
from .draft import Draft
from .planner import Planner
from .story import Story


class ScenePanel(Panel):
    _esm = PANEL_SCRIPT + static("scene.js") + "export default { render: renderScene };"
    _css = styles() + static("scene.css")


class Scene(NodeView, TableView):
    """Step through a retrieval. Click a node to make it fail, and any number to see its arithmetic.

    Unless it is given files, it opens on ones so small that every number can be checked by hand.

    >>> scene = Scene(rp.example(2), down={1})
    >>> scene.act("stage", 4)
    >>> "2 cells were lost at node 1" in scene.still()
    True
    """

    opens_on_small_files = True
    stage, index = 1, 0
    opened = ""  # the working that the reader asked for
    column: int | None = None  # a subquery that the reader paged to
    narrow = detailed = planning = False
    encoding: Encoding | None = None
    real_files: dict[str, Any] | None = None  # put aside while the small ones are shown

    def build(self) -> list[Any]:
        self.story = Story.of(self.session)
        self.plans: dict[tuple[rp.Scheme, object], Planner] = {}
        self.panel, self.details = ScenePanel(self.act).add_class("rp-stage"), Panel(self.act)
        self.drawer = ipywidgets.VBox().add_class("rp-drawer")
        return [self.panel, self.drawer]

    @property
    def beat(self) -> Beat:
        beats = self.story.beats(self.stage)
        return beats[min(self.index, len(beats) - 1)]

    def draw(self) -> None:
        self._follow_session()
        story, beat, beats = self.story, self.beat, self.story.beats(self.stage)
        layout, planner = story.layout(self.narrow), self.planner
        if planner:
            words, tools = planner.words(), planner.palette()
            zones = planner.zones(story, layout, self.opened, self.column)
        else:
            words, tools = frame.words(story, beat), join(self.tools(), self._options(beat))
            zones = frame.zones(story, beat, layout, self.opened, self.column)
        ahead = sends_ahead(story.run.scheme)
        steering = frame.steering(self.stage, beats.index(beat), len(beats), self.planning, ahead)
        ends = tag("span.choice.ends", parts.button("Reset", "reset"), frame.present_button())
        top, bottom = tag("div.bar.live", steering, ends), tag("div.bar.live", tools)
        self.panel.show(top, words, frame.live(layout, zones), bottom, "" if planner else frame.alerts(story, beat))
        self._draw_drawer(beat)

    @property
    def planner(self) -> Planner | None:
        """The plan in hand. One is kept for each failure, so that a stray click loses none."""
        if not self.planning or not self._can_plan():
            return None
        scheme, so_far = base_of(self.session.scheme), self.story.run.progress.up_to(1)
        if (scheme, so_far.cut) not in self.plans:
            self.plans[scheme, so_far.cut] = Planner(Draft(scheme, so_far))
        return self.plans[scheme, so_far.cut]

    def _follow_session(self) -> None:
        """A new run keeps the reader's place, but not what was opened in the old one."""
        if self.story.run is not self.session.run:
            self.story, self.opened, self.column = Story.of(self.session), "", None
            self.planning = self.planning and self._can_plan()

    def _options(self, beat: Beat) -> Markup:
        offers = []
        if beat.stage == 4 and self._can_plan():
            offers.append(tag("span.invite", parts.button("You be the planner", "plan")))
        if not self.session.cluster:
            own = "" if self.story.run.catalogue.shape else "real"  # arrays of one's own are neither
            size = "small" if are_small(self.session.scenario) else own
            offers.append(parts.choice("files", {"small": "small", "real": "real"}, size, "Files:"))
        label = "Your own files…" if self.stage == 1 else "Matrices"
        if self.stage > 1 and (self.session.scheme.secret.hide or self.session.scheme.secret.order):
            label = "Written and sent"
        offers.append(tag("span.desk", parts.button(label, "details", pressed=self.detailed)))
        return tag("span.choice.ends", offers)

    def _draw_drawer(self, beat: Beat) -> None:
        if self.encoding:
            self.encoding.hide()
        if not self.detailed:
            self.drawer.children = []
        elif self.stage == 1:
            self.encoding = self.encoding or Encoding(self.session)
            self.encoding.reveal()
            self.drawer.children = [self.encoding]
        else:
            self.details.show(parts.bar(self.numbers_button()), frame.details(self.story, beat, self.look))
            self.drawer.children = [self.details]

    def hide(self) -> None:
        super().hide()
        if self.encoding:
            self.encoding.hide()

    def pictures(self) -> Pictures:
        found: Pictures = {"Scene": self._picture}
        if self.beat.returned == self.story.read > 0 and not self.planner:
            found["Query table"] = partial(table_picture, self.story.run, self.look, self.session.silent)
        return found

    def _picture(self) -> Markup:
        if not self.planner:
            return frame.still(self.story, self.beat, self.opened, self.column)
        layout = self.story.layout()
        zones = self.planner.zones(self.story, layout, self.opened, self.column)
        return frame.captioned(layout, self.planner.feedback(), zones)

    def still(self) -> Markup:
        self._follow_session()
        return self._picture()

    def page(self) -> str:
        return offline.page(self.session, self.stage, self.index)

    def go(self, stage: int, index: int) -> None:
        self.stage, self.index = stage, index
        self.opened, self.column, self.planning = "", None, False

    def on_stage(self, stage: str | int) -> None:
        self.go(max(1, min(int(stage), len(STAGES))), 0)

    def on_move(self, direction: str) -> None:
        beats = self.story.beats(self.stage)
        index = beats.index(self.beat) + (1 if direction == "next" else -1)
        if direction == "first":
            self.go(1, 0)
        elif direction == "last":
            self.go(len(STAGES), LAST)
        elif index < 0 and self.stage > 1:
            self.go(self.stage - 1, LAST)
        elif index == len(beats) and self.stage < len(STAGES):
            self.go(self.stage + 1, 0)
        elif 0 <= index < len(beats):  # the end of a stage stays its end, if a failure makes it longer
            self.go(self.stage, LAST if 0 < index == len(beats) - 1 else index)

    def on_open(self, working: str) -> None:
        self.opened = working

    def on_close(self, _: str) -> None:
        self.opened = ""

    def on_column(self, subquery: str) -> None:
        self.column = int(subquery)

    def on_shape(self, shape: str) -> None:
        self.narrow = shape == "narrow"

    def on_details(self, _: str) -> None:
        self.detailed = not self.detailed

    def on_want(self, file: str) -> None:
        self.session.change(wanted=int(file))

    def on_files(self, size: str) -> None:
        scenario = self.session.scenario
        if not are_small(scenario) and not are_samples(scenario):
            self.real_files = scenario.files
        files: dict[str, Any] = small_files(scenario.scheme) if size == "small" else sample_files_for(scenario.scheme)
        if size != "small" and self.real_files and scenario.scheme.secret.m in (None, len(self.real_files)):
            files = self.real_files
        self.session.change(files=files, wanted=min(self.session.run.wanted, len(files)))

    def on_reset(self, _: str) -> None:
        session = self.session
        self.go(1, 0)
        self.tool, self.layer, self.plans = "", 1, {}
        if session.cluster:
            for node in session.faults:
                session.cluster.restart(node)
        session.change(scheme=base_of(self.session.scheme), down=(), lying=(), colluding=())

    def on_plan(self, _: str) -> None:
        planning = not self.planning
        self.go(4, 0)
        self.planning = planning

    def on_brush(self, index: str) -> None:
        self._planning().brush = int(index)

    def on_put(self, at: str) -> None:
        node, subquery = map(int, at.split())
        self._planning().put((node, subquery))

    def on_pad(self, subquery: str) -> None:
        self._planning().pad(int(subquery))

    def on_undo(self, _: str) -> None:
        self._planning().undo()

    def on_run(self, _: str) -> None:
        draft = self._planning().draft
        scheme = OwnPlan(draft.scheme, draft.so_far.down, draft.table)
        self.go(4, 1)
        self.session.change(scheme=scheme)

    def _planning(self) -> Planner:
        if not self.planner:
            raise ValueError("there is no plan in hand: go to Layer 2, and press You be the planner")
        self.opened = ""
        return self.planner

    def _can_plan(self) -> bool:
        return Draft.suits(base_of(self.session.scheme), self.story.run.progress)
