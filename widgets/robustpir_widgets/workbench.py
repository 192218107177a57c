"""Every view, on one session."""

import secrets
from typing import Any

import ipywidgets

import robustpir as rp
from robustpir.markup import tag
from robustpir.textfile import decode

from . import parts, stages
from .adversary import Adversary
from .cluster import Cluster
from .cost import Cost, small_figure
from .decoder import Decoder
from .editor import SchemeEditor
from .encoding import Encoding
from .export import page
from .failure_map import FailureMap
from .form import Form
from .panel import Panel, Plot
from .queries import TableView
from .stragglers import Stragglers
from .view import View, row


class Switcher(View):
    """A view that shows one of several others, each made when it is first wanted."""

    def __init__(self, *arguments: Any, **settings: Any) -> None:
        self.slot, self.views = ipywidgets.VBox(), dict[type[View], View]()
        super().__init__(*arguments, **settings)

    def switch(self, kind: type[View] | None) -> None:
        for other in self.views:
            if other is not kind:
                self.views[other].hide()
        if kind and kind not in self.views:
            self.views[kind] = kind(self.session)
        elif kind and not self.views[kind].active:
            self.views[kind].reveal()
        self.slot.children = [self.views[kind]] if kind else []

    def hide(self) -> None:
        super().hide()
        self.switch(None)


class Retrieval(Switcher, TableView):
    """The cluster above one stage of its retrieval."""

    stage = 1

    def build(self) -> list[Any]:
        self.cluster, self.chart, self.content = Cluster(self.session), Plot(), Panel(self.act)
        self.cluster.layout = {"flex": "2 1 480px", "min_width": "0"}
        self.chart.layout.flex = "1 1 260px"
        return [row(self.cluster, self.chart), self.panel, self.content, self.slot]

    def draw(self) -> None:
        run, last = self.session.run, len(stages.TITLES)
        drawing = {2: stages.queries, 3: stages.answers, 4: stages.plan}.get(self.stage)
        self.panel.show(
            parts.bar(
                parts.button("←", "move back", enabled=self.stage > 1, aria_label="previous stage"),
                parts.choice("stage", {i: f"{i}  {title}" for i, title in enumerate(stages.TITLES, 1)}, self.stage),
                parts.button("→", "move next", enabled=self.stage < last, aria_label="next stage"),
                self.numbers_button() if drawing else "",
            )
        )
        self.content.show(drawing(run, self.look) if drawing else "")
        self.switch({1: Encoding, last: Decoder}.get(self.stage))
        self.chart.figure = small_figure(run, len(self.session.silent))

    def hide(self) -> None:
        super().hide()
        self.cluster.hide()

    def reveal(self) -> None:
        self.cluster.reveal()
        super().reveal()

    def on_stage(self, stage: str | int) -> None:
        self.stage = max(1, min(int(stage), len(stages.TITLES)))

    def on_move(self, direction: str) -> None:
        self.on_stage(self.stage + (1 if direction == "next" else -1))


TABS: dict[str, type[View]] = {
    "Retrieval": Retrieval,
    "Adversary": Adversary,
    "Cost": Cost,
    "Failure map": FailureMap,
    "Stragglers": Stragglers,
    "Scheme editor": SchemeEditor,
}


class Workbench(Switcher):
    """Choose a scheme, step through a retrieval, click nodes off; then look at privacy, cost, failures and time."""

    tab = "Retrieval"

    def build(self) -> list[Any]:
        self.form = Form(self.session)
        return [self.panel, self.form, self.slot]

    def draw(self) -> None:
        tabs = tag("span.tabs", parts.choice("tab", {name: name for name in TABS}, self.tab))
        files = [
            parts.button("New pads", "pads"),
            parts.upload("Open…", "open"),
            parts.button("Save", "save", title="Download this scenario as JSON"),
            parts.button("Export", "export", title="Download this run as one page that needs no Python"),
        ]
        self.panel.show(tag("div.bar.top", tabs, tag("span.choice", files)))
        self.switch(TABS[self.tab])

    def on_tab(self, tab: str) -> None:
        self.tab = tab

    def on_pads(self, _: str) -> None:
        self.session.change(seed=secrets.randbits(48))

    def on_open(self, uploaded: dict[str, bytes]) -> None:
        self.session.open(rp.Scenario.from_json(decode(next(iter(uploaded.values())))))

    def on_save(self, _: str) -> None:
        if self.session.store is None:
            raise ValueError("a run alone does not hold its files: give its store too, as nodes=store")
        self.panel.offer_download("scenario.json", self.session.scenario.to_json())

    def on_export(self, _: str) -> None:
        self.panel.offer_download("retrieval.html", page(self.session))
