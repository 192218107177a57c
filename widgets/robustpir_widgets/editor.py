"""Type a query table, and read the verdict."""

from typing import Any

import ipywidgets

import robustpir as rp
from robustpir.markup import tag
from robustpir.textfile import decode

from . import parts
from .panel import Panel
from .session import coalition_size
from .view import View

MOST_CELLS = 3000  # in a table that is put in the box to start from


class SchemeEditor(View):
    """Starts from the scheme's own table. The verdict and its witness follow every edit."""

    t = 0

    def build(self) -> list[Any]:
        self.t = coalition_size(self.session.scheme)
        self.text = ipywidgets.Textarea(self._current(), rows=7, layout={"width": "auto"}).add_class("rp-table-text")
        self.text.placeholder = "A row for each node, such as:  u1+e1 | u2 | -"
        self.controls = Panel(self.act)
        self._untouched = self.text.value, self.session.scheme
        return [self.controls, self.listen(self.text, "edit"), self.panel]

    def draw(self) -> None:
        session, code = self.session, self.session.scheme.code
        if self._untouched[0] == self.text.value and self._untouched[1] is not session.scheme:
            self._untouched = self._current(), session.scheme
            self.text.value = self._untouched[0]
        self.controls.show(
            parts.bar(
                tag("b", code),
                parts.node_switches("silence", code.n, session.down, "Silent"),
                parts.choice(
                    "t", {t: str(t) for t in range(1, min(code.n, max(3, self.t + 1)) + 1)}, self.t, "Colluding t"
                ),
            ),
            parts.bar(
                parts.button("Start from the current run", "current"),
                parts.upload("Open a table…", "table"),
                parts.button("Run this table", "run"),
                parts.button("Save as CSV", "save csv"),
                parts.button("Save as LaTeX", "save tex"),
            ),
        )
        try:
            self.panel.show(tag("div.report", rp.audit(self._scheme(), down=session.down, t=self.t).html()))
        except ValueError as error:  # half-typed text is normal here, and a banner above the box would make it jump
            self.panel.show(tag("p.bad.report", f"✗ {error}", role="status"))

    def _current(self) -> str:
        table = self.session.run.table
        return table.to_text() if self.session.scheme.padded and table.n * table.d <= MOST_CELLS else ""

    def _scheme(self) -> rp.TableScheme:
        scheme = self.session.scheme
        return rp.TableScheme(self.text.value, scheme.code, nu=scheme.nu, t=self.t)

    def on_edit(self, _: str) -> None:
        """Redrawing is all that an edit needs."""

    def on_t(self, t: str) -> None:
        self.t = int(t)

    def on_silence(self, node: str) -> None:
        self.session.toggle_silence(int(node))

    def on_current(self, _: str) -> None:
        if not (text := self._current()):
            raise ValueError("this run's table has no pads, or is too large to edit: choose a smaller scheme with pads")
        self.text.value = text

    def on_table(self, uploaded: dict[str, bytes]) -> None:
        self.text.value = rp.QueryTable.parse(decode(next(iter(uploaded.values())))).to_text()

    def on_run(self, _: str) -> None:
        self._untouched = "", self.session.scheme
        self.session.change(scheme=self._scheme())
        self.banner.show(tag("p.good", "✓ Every view now runs this table."), parts.result(self.session.run))

    def on_save(self, form: str) -> None:
        table = rp.QueryTable.parse(self.text.value)
        self.controls.offer_download(f"table.{form}", table.to_csv() if form == "csv" else table.to_latex())
