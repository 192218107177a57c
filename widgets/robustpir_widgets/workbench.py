"""Every view, on one session."""

import secrets
from dataclasses import replace
from functools import cache
from typing import Any

import ipywidgets
from markupsafe import Markup

import robustpir as rp
from robustpir.display.markup import tag
from robustpir.toolkit import decode

from . import parts
from .adversary.view import Adversary
from .cost import Cost
from .editor.view import SchemeEditor
from .failure_map import FailureMap
from .form import Form
from .own_plan import scheme_in_use, with_plan_restored
from .scene.view import Scene
from .stragglers import Stragglers
from .view import View

TABS: dict[str, type[View]] = {
    "Retrieval": Scene,
    "Adversary": Adversary,
    "Cost": Cost,
    "Failure map": FailureMap,
    "Stragglers": Stragglers,
    "Scheme editor": SchemeEditor,
}


class Workbench(View):
    """Choose a scheme, step through a retrieval, click nodes off; then look at privacy, cost, failures and time.

    >>> workbench = Workbench(rp.example(1), down={1})
    >>> workbench.act("tab", "Cost")
    >>> list(workbench.views), workbench.session.run.cpop
    (['Retrieval', 'Cost'], Fraction(3, 1))
    """

    opens_on_small_files = True
    tab = "Retrieval"

    def build(self) -> list[Any]:
        self.views: dict[str, View] = {}  # each is made when it is first wanted
        self.form, self.slot = Form(self.session), ipywidgets.VBox()
        return [self.panel, self.form, self.slot]

    def draw(self) -> None:
        self.panel.show(_top_bar(self.tab, self.session.scheme.secret.only_pads))
        if self.tab not in self.views:
            self.views[self.tab] = TABS[self.tab](self.session)
        for tab, view in self.views.items():
            if tab != self.tab:
                view.hide()
            elif not view.active:
                view.reveal()
        self.slot.children = [self.views[self.tab]]

    def still(self) -> Markup:
        return self.views[self.tab].still()

    def page(self) -> str:
        return self.views[self.tab].page()

    def on_tab(self, tab: str) -> None:
        self.tab = tab

    def on_pads(self, _: str) -> None:
        self.session.change(seed=secrets.randbits(48))

    def on_open(self, uploaded: dict[str, bytes]) -> None:
        self.session.open(with_plan_restored(rp.Scenario.from_json(decode(next(iter(uploaded.values()))))))

    def on_save(self, _: str) -> None:
        if self.session.store is None:
            raise ValueError("a run alone does not hold its files: give its store too, as nodes=store")
        scenario = replace(self.session.scenario, scheme=scheme_in_use(self.session.scheme, self.session.run))
        self.panel.offer_download("scenario.json", scenario.to_json())

    def on_export(self, _: str) -> None:
        self.panel.offer_download(f"{self.tab.lower().replace(' ', '-')}.html", self.page())


@cache
def _top_bar(tab: str, only_pads: bool) -> Markup:
    tabs = tag("span.tabs", parts.choice("tab", {name: name for name in TABS}, tab))
    files = [
        parts.button("New pads" if only_pads else "New draw", "pads"),
        parts.upload("Open…", "open"),
        parts.button("Save", "save", title="Download this scenario as JSON"),
        parts.button("Export", "export", title="Download this tab as one page that needs no Python"),
    ]
    return tag("div.bar.top", tabs, tag("span.choice", files))
