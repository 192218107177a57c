"""The view. The browser asks for each next slice of its work, so clicks are answered in between, with no thread."""

import math
import time
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

import ipywidgets
from markupsafe import Markup

import robustpir as rp
from robustpir.display.markup import join, tag
from robustpir.toolkit import in_words, instance, named, one_chance, progress_bar, racks_of

from .. import parts, queries
from ..failure_map_model import Survey, Task, Weighing
from ..figures import failures
from ..panel import PANEL_SCRIPT, Panel, static, styles
from ..session import Session, Subject
from ..verdicts import Judge, alerts, scenario_line
from ..view import Pictures, field, row, set_visible
from . import chances, questions, rivals, tiles
from .side import Side, read_stops

TABS = ("Patterns", "Weak spots", "Timing", "Chances")
FIRST_SLICE, SLICE = 0.5, 0.12  # seconds of work before a new scheme is first drawn, and between later drawings
TILES = 16

_survey = lru_cache(maxsize=8)(Survey)


class MapPanel(Panel):
    _esm = PANEL_SCRIPT + static("failures.js") + "export default { render: renderMap };"
    _css = styles() + static("failures.css")


class FailureMap(queries.TableView):
    """Failure patterns, grouped by what they cost. Click a bar or a tile to open its run.

    `compare` is a second scheme, to stand beside the first; the page offers others. `p`, `racks` and `rack_failure`
    set the Chances tab, as in `rp.availability`, each chance as one number. A long audit fills in on the page;
    `finish` does it at once.

    >>> view = FailureMap(rp.AnyCodePIR(rp.Code.lrc(6, 2, 2)), compare=rp.RobustPIR(rp.Code.reed_solomon(10, 6), 3))
    >>> "Of the 120 sets of 3, 40 are fatal." in view.finish().still()
    True
    """

    def __init__(
        self,
        subject: Subject = None,
        *unnamed: object,
        compare: rp.Scheme | None = None,
        p: float | None = None,
        racks: Iterable[Iterable[int]] | None = None,
        rack_failure: float = 0.001,
        **settings: Any,
    ) -> None:
        if compare is not None:
            instance("compare", compare, rp.Scheme, "rp.AnyCodePIR(rp.Code.lrc(12, 2, 2))")
        self.compare, self.tab = compare, "Patterns" if p is None and racks is None else "Chances"
        self._rival = None if compare else rivals.NOTHING  # the choice in the menu that gave `compare`
        self._is_choosing = False
        p, rack_failure = one_chance("p", 0.01 if p is None else p), one_chance("rack_failure", rack_failure)
        stops = tuple(sorted({*chances.STOPS, p, rack_failure}))
        self.setting = chances.Setting(p, rack_failure, racks=(), stops=stops)
        self._given_racks, self._most_tiles, self._slices = racks, TILES, 0
        self._weighings: dict[Survey, Weighing] = {}
        self._drawn: tuple[Survey, rp.Run] | None = None
        self._other: Session | None = None  # while a run of the second scheme is on show
        super().__init__(subject, *unnamed, **settings)

    def build(self) -> list[object]:
        racks = racks_of(self._given_racks, max(scheme.code.n for scheme in self._schemes))
        self.setting = replace(self.setting, racks=racks)
        self.panel.close()
        self.panel, self.controls, self.details = MapPanel(self.act), MapPanel(self.act), MapPanel(self.act)
        self.opened, self.menu = Panel(self.act), MapPanel(self.act)
        self.rival_name = ipywidgets.Text(placeholder="or a name: rs(9,6)", continuous_update=False)
        self.listen(field(self.rival_name, 150), "compare_typed").add_class("rp-rival")
        self.choosing = row(self.menu, self.rival_name)
        set_visible(self.choosing, False)
        return [self.panel, self.choosing, self.controls, self.details, self.opened]

    def finish(self) -> "FailureMap":
        """Do all the work that the open tab needs, as for a still or a download."""
        self._find_surveys()
        with progress_bar("Mapping failures"):
            self._work(math.inf)
        self.refresh()
        return self

    # The work

    @property
    def _schemes(self) -> list[rp.Scheme]:
        return [self.session.scheme, self.compare] if self.compare else [self.session.scheme]

    def _find_surveys(self) -> None:
        self._surveys = [_survey(Judge.of(self.session, scheme)) for scheme in self._schemes]

    def _waiting(self) -> list[Task]:
        """The next task of each scheme, of those that the open tab needs."""
        waiting = []
        for survey in self._surveys:
            tasks = [survey.listing]
            if self.tab == "Timing":
                tasks += [survey.foreseeing, survey.timing]
            if self.tab == "Chances":
                tasks.append(self._weighing(survey))
            waiting += [task for task in tasks if not task.done][:1]
        return waiting

    def _weighing(self, survey: Survey) -> Weighing:
        if survey not in self._weighings:
            self._weighings[survey] = Weighing(survey, self.setting.risk(survey.n))
        return self._weighings[survey]

    def _work(self, seconds: float) -> None:
        until = time.perf_counter() + seconds
        with progress_bar("Auditing", shown=False):
            while time.perf_counter() < until and self._waiting():
                for task in self._waiting():
                    task.advance(min(until, time.perf_counter() + SLICE / 4))

    def act(self, action: str, value: Any = "") -> None:
        if action != "more":
            super().act(action, value)
        elif self.active and value == str(self._slices):  # a view that is on the page twice asks twice
            self._go_on()

    def _go_on(self) -> None:
        """Unlike a click, this leaves the open run as it is, and any message in the banner."""
        message = self.banner.html
        with self.banner.hold_sync():
            with self.reporting():
                self._work(SLICE)
                self._slices += 1
                self._draw_map()
            self.banner.html = self.banner.html or message

    # The drawing

    def draw(self) -> None:
        scheme, run = self.session.scheme, self.session.run
        self._find_surveys()
        is_new = self._drawn is None or self._drawn[0] is not self._surveys[0]
        if is_new:
            self._weighings.clear()
        if self._drawn and self._drawn[1] is not run:
            self._other = None
        self._drawn = self._surveys[0], run
        self._work(FIRST_SLICE if is_new else SLICE / 2)
        self._draw_map()
        self.menu.show(rivals.menu(scheme.code, self._rival) if self._is_choosing else "")
        set_visible(self.choosing, self._is_choosing)
        codes = [scheme.code for scheme in self._schemes]
        self.controls.show(chances.controls(self.setting, codes) if self.tab == "Chances" else "")
        self.opened.show("" if self.tab == "Chances" else self._run())

    def _sides(self) -> list[Side]:
        names = failures.names(self._schemes)
        sides = [Side(self._surveys[0], names[0], "open", None if self._other else self.session.down)]
        if self.compare:
            sides.append(Side(self._surveys[1], names[1], "other", self._other.down if self._other else None))
        return sides

    def _draw_map(self) -> None:
        sides = self._sides()
        tabs = parts.bar(tag("span.tabs", parts.choice("tab", {tab: tab for tab in TABS}, self.tab)))
        more = tag("progress.live", data_more=self._slices, aria_label="auditing") if self._waiting() else ""
        compare = parts.button("Compare…", "choose", aria_expanded=str(self._is_choosing).lower())
        below = tag("div.questions", tabs, more, tag("span.live.compare", compare))
        overview = _columns(sides, tiles.overview(sides))
        scenario = scenario_line(self.session, *self._remarks())
        self.panel.show(scenario, overview, tag("p.faint.key", failures.KEY), below)
        self.details.show(self._answers(sides))

    def _remarks(self) -> Iterator[str]:
        scenario = self.session.scenario
        if scenario.lying or scenario.colluding:
            yield "In the map, only the silent nodes change."
        if self.compare and len(files := self.session.scenario_for(self.compare).files) != len(scenario.files):
            yield f"The second scheme cannot take these files, and runs on {len(files)} others."
        if self.compare and self.compare.code.gf.order != scenario.scheme.code.gf.order:
            yield f"The second scheme works in {self.compare.code.gf}, so its symbols have another size."

    def _answers(self, sides: list[Side]) -> Markup:
        if self.tab == "Chances":
            results = [chances.result(self._weighing(side.survey)) for side in sides]
            return join(_columns(sides, results), self._curves() or "")
        if self.tab == "Timing":
            return _columns(sides, [questions.timing(side) for side in sides])
        question = questions.patterns if self.tab == "Patterns" else questions.weak_spots
        legend = parts.hint(tiles.legend((self._other or self.session).scheme))
        return join(_columns(sides, [question(side, self._most_tiles) for side in sides]), legend)

    def _curves(self) -> Markup | None:
        """Failure against p, once any p can be weighed without another audit."""
        sides = self._sides()
        if not all(side.survey.census.is_complete for side in sides):
            return None
        return _chart(tuple((side.name, side.survey) for side in sides), replace(self.setting, p=0, in_hand=1))

    def _run(self) -> Markup:
        session = self._other or self.session
        run, scheme = session.run, session.scheme
        whose = f"{self._sides()[1 if self._other else 0].name}. " if self.compare else ""
        title = tag("p", tag("b", f"{whose}With {in_words(session.down)}"))
        table = queries.table(run, self.look, silent=session.silent)
        spared = {node for node, _ in run.progress.unawaited(session.silent)}
        if spared:
            table += tag("p", f"Dotted: others were enough, so the client did not wait for {named('node', spared)}.")
        why = join()
        if isinstance(scheme, rp.AnyCodePIR) and not run.failure:
            why = tag("p", scheme.explain(session.down, run.cpop))
        return join(title, parts.facts(run), alerts(session), why, table, parts.hint(queries.POINT))

    def pictures(self) -> Pictures:
        session, curves = self._other or self.session, self._curves() if self.tab == "Chances" else None
        found: Pictures = {"Failure map": lambda: failures.drawing({side.name: side.survey for side in self._sides()})}
        if curves:
            return found | {"Chances": lambda: curves}
        return found | {"Query table": lambda: queries.table_picture(session.run, self.look, session.silent)}

    # The actions

    def on_open(self, stops: str) -> None:
        self._open(self.session, read_stops(stops))

    def on_other(self, stops: str) -> None:
        assert self.compare
        other = self._other or Session(self.session.scenario_for(self.compare))
        self._open(other, read_stops(stops))
        self._other = other

    def _open(self, session: Session, down: dict[int, int]) -> None:
        if len(down) != len(session.down):
            self._most_tiles = TILES
        if self.tab == "Chances":  # which has no room for a run
            self.tab = "Patterns"
        try:
            session.change(down=down)
        except Exception as error:
            raise ValueError(f"With {in_words(down)}, there is no run: {type(error).__name__}: {error}") from error

    def on_choose(self, _: str) -> None:
        self._is_choosing = not self._is_choosing

    def on_compare(self, choice: str) -> None:
        if choice == rivals.NOTHING:
            self.compare = None
        elif choice == rivals.KEPT:
            self.compare = self.session.scheme
        else:  # one planner serves every code, so that what differs is the code
            self.compare = rp.AnyCodePIR(rp.Code.named(choice))
        self._rival, self._other = choice, None
        if choice != self.rival_name.value:
            self.rival_name.value = ""

    def on_compare_typed(self, name: str) -> None:
        if name.strip():
            self.on_compare(name)

    def on_tab(self, tab: str) -> None:
        if tab not in TABS:
            raise ValueError(f"there is no tab {tab!r}: choose one of {', '.join(TABS)}")
        self.tab, self._most_tiles = tab, TILES

    def on_longer(self, _: str) -> None:
        self._most_tiles *= 4

    def on_p(self, place: str) -> None:
        self._set(replace(self.setting, p=self.setting.stops[int(place)]))

    def on_rack_failure(self, place: str) -> None:
        self._set(replace(self.setting, rack_failure=self.setting.stops[int(place)]))

    def on_layout(self, name: str) -> None:
        racks = chances.layouts([scheme.code for scheme in self._schemes])[name]
        self._set(replace(self.setting, racks=racks, in_hand=1))

    def on_hand(self, rack: str) -> None:
        self.setting = replace(self.setting, in_hand=int(rack))

    def on_rack(self, node: str) -> None:
        self._set(self.setting.toggled(int(node)))

    def _set(self, setting: chances.Setting) -> None:
        self.setting = setting
        self._weighings.clear()


def _columns(sides: list[Side], columns: list[Markup]) -> Markup:
    """Two are each named, for on a narrow page one stands above the other."""
    names = [tag("p.whose", side.name) if len(sides) > 1 else "" for side in sides]
    return tag("div.sides", [tag("div", name, column) for name, column in zip(names, columns, strict=True)])


@lru_cache(maxsize=8)
def _chart(surveys: tuple[tuple[str, Survey], ...], setting: chances.Setting) -> Markup:
    curves = {
        name: {p: survey.census.availability(setting.risk(survey.n, p), progress=False) for p in chances.STOPS[1:]}
        for name, survey in surveys
    }
    return failures.curves(curves).drawing
