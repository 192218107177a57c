"""Type a query table or a whole scheme file, and read the verdict."""

import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import astuple
from functools import partial
from typing import Any, NamedTuple

import ipywidgets
from markupsafe import Markup

import robustpir as rp
from robustpir.display import picture
from robustpir.display.markup import tag
from robustpir.toolkit import AmbiguousTableError, is_scheme_file, scheme_text

from .. import parts
from ..panel import PANEL_SCRIPT, Panel, static, styles
from ..session import coalition_size
from ..verdicts import Judge, scenario_line
from ..view import Pictures, View
from .box import TextBox
from .reading import OpenedFile, TableReader
from .texts import examples, file_around, scheme_file_in, stem_of, text_of
from .verdict import drawn_tables, mistake, question, refusal, verdict

SLOW_SECONDS = 1.0  # after an audit that took so long, the next waits for a pause in the typing
ORIENTATIONS = {"auto": "as labelled", "rows": "rows", "columns": "columns"}
PADS = {"whole": "whole", "narrow": "narrow"}


class Audited(NamedTuple):
    inputs: object  # all that the report depends on
    report: rp.Report
    seconds: float


class VerdictPanel(Panel):
    _esm = PANEL_SCRIPT + static("editor.js") + "export default { render: renderVerdict };"
    _css = styles() + static("editor.css")


class SchemeEditor(View):
    """A box for a table, which is judged on the scheme's code, or for a scheme file, which brings its own.

    It starts from the scheme's own text. The verdict and its witness follow every edit.

    >>> editor = SchemeEditor(rp.SunJafarPIR(rp.Code.replication(2)))
    >>> editor.text.value = editor.text.value.replace('order = "shuffled"', "")
    >>> rp.audit(editor.scheme).bits
    1.0
    """

    def build(self) -> list[Any]:
        self._take_settings_of(self.session.scheme)
        self._down_shown = self.session.down
        self._box, self._reader = TextBox(self, self._current()), TableReader()
        self.text, self.menu = self.listen(self._box.text, "edit"), self.listen(self._box.menu, "example")
        self.set_aside = self._box.set_aside
        self._follows: rp.Scheme | None = self.session.scheme  # the scheme that the text came from
        self._offered: list[Mapping[str, object]] = []  # the readings that the user was last asked to choose among
        self._own_silent: set[int] = set()
        self._audited: Audited | None = None
        self._is_typing, self._drawings = False, 0
        self._code = self.session.scheme.code  # of the last text that could be read
        self.sources, self.controls, self.panel = Panel(self.act), Panel(self.act), VerdictPanel(self.act)
        return [
            ipywidgets.HBox([self.menu, self.sources]).add_class("rp-editor-top"),
            self.controls,
            ipywidgets.Box([self.text, self.panel]).add_class("rp-editor-desk"),
        ]

    @property
    def scheme(self) -> rp.TableScheme:
        """What the text says."""
        if self._is_file:
            return rp.parse_scheme(self.text.value)
        shown, table = self.session.scheme, self._table()
        # What a planner withstands, by adapting, is no claim for one fixed table.
        nu = shown.nu if isinstance(shown, rp.TableScheme | rp.FixedRedundancyPIR) else 0
        return rp.TableScheme(table, shown.code, nu=nu, t=self.t, liars=self.liars, narrow=self.narrow)

    @property
    def _is_file(self) -> bool:
        return not self._reader.file and is_scheme_file(self.text.value)

    def draw(self) -> None:
        is_untouched = self.text.value == self._box.given and not self._reader.file
        if is_untouched and self._follows not in (None, self.session.scheme):
            self._start_from(self._current(), follows=self.session.scheme)
        elif is_untouched and self._follows and self._down_shown != self.session.down:  # by a click in another view
            self._box.put(self._current())
        self._down_shown = self.session.down
        self._box.fit(self._is_file)
        scheme = None
        try:
            scheme = self.scheme
            said = self._verdict(scheme)
        except ValueError as error:  # half-typed text is normal here, and a banner above the box would make it jump
            said = self._mistake(error)
        finally:
            self._is_typing = False
        self._draw_controls(scheme)
        self._drawings += 1
        file = self._reader.file
        source = tag("p.faint", f"From the file {file.name}, until you edit the box:") if file else ""
        again = parts.bar(parts.button("Choose the reading again", "forget")) if self._reader.chosen else ""
        # By these, editor.js knows that the verdict has caught up with the box, and when that has a new text.
        stamps = {"data_length": len(self.text.value), "data_drawing": self._drawings, "data_text": self._box.replaced}
        self.panel.show(source, tag("div", said, **stamps), again)

    def _draw_controls(self, scheme: rp.TableScheme | None) -> None:
        opening = parts.upload("Open a file…", "table"), parts.button("Start from the current run", "current")
        wrap = "" if self._is_file else parts.button("Make it a scheme file", "wrap")
        self.sources.show(parts.bar(*opening, wrap, self._box.ways_back()))
        if scheme or not self._is_file:  # while a file has a mistake its last code stays, so that the box keeps still
            self._code = scheme.code if scheme else self.session.scheme.code
        code = self._code
        settings = [tag("b", code), parts.node_switches("silence", code.n, self._down(code), "Silent")]
        if not self._is_file:
            sizes = {t: str(t) for t in range(1, min(code.n, max(3, self.t + 1)) + 1)}
            settings.append(parts.choice("t", sizes, self.t, "Colluding t"))
            if self.liars or self.session.scheme.liars or self.session.scenario.lying:
                most = max(1, self.liars, self.session.scheme.liars)
                settings.append(parts.choice("liars", {b: str(b) for b in range(most + 1)}, self.liars, "Liars b"))
            settings.append(parts.choice("nodes", ORIENTATIONS, self._reader.orientation, "Nodes"))
            if self.narrow or self.session.scheme.narrow:
                settings.append(parts.choice("pads", PADS, "narrow" if self.narrow else "whole", "Pads"))
        forms = {"toml": "scheme file", "csv": "CSV", "tex": "LaTeX"}
        saves = [parts.button(name, f"save {form}", aria_label=f"Save as {name}") for form, name in forms.items()]
        use = parts.button("Use this scheme", "run", title="Run it in every view")
        saving = tag("span.choice.live", tag("span.faint", "Save as"), saves)
        self.controls.show(scenario_line(self.session, *self._left_out(scheme)), parts.bar(settings, use, saving))

    def _left_out(self, scheme: rp.TableScheme | None) -> Iterator[str]:
        if self._code.n != self.session.scheme.code.n:
            yield "This file has another number of nodes, so none of them lies or colludes here."
        if quorum := self.session.scheme.quorum:
            yield f"Its scheme takes only the first {quorum} answers. A table here takes all, which can cost more."
        if scheme and scheme.secret.m not in (None, self.session.run.catalogue.m):
            yield f"This file is written for {scheme.secret.m} files."

    def _down(self, code: rp.Code) -> dict[int, int]:
        """A file with another number of nodes than the session has silent nodes of its own."""
        if code.n == self.session.scheme.code.n:
            return self.session.down
        return {node: 1 for node in self._own_silent if node <= code.n}

    def _verdict(self, scheme: rp.TableScheme) -> Markup:
        if self._is_typing and self._audited and (seconds := self._audited.seconds) > SLOW_SECONDS:
            waiting = f"It reads well. The last audit took {seconds:.0f} s, so this one waits for a pause."
            return parts.bar(tag("span.report", waiting, role="status"), parts.button("Audit now", "audit"))
        return verdict(scheme, self._report(scheme))

    def _report(self, scheme: rp.TableScheme) -> rp.Report:
        down = self._down(scheme.code)
        scenario, judge = self.session.scenario, Judge.of(self.session, scheme, liars=None)
        if scheme.code.n != scenario.scheme.code.n:
            judge = Judge(scheme, files=judge.files)
        text = self.text.value, astuple(self._reader), scheme.code, scheme.t, scheme.liars, scheme.narrow
        inputs = text, down, judge.files, judge.colluding, judge.lies
        if not self._audited or self._audited.inputs != inputs:
            began = time.process_time()
            report = judge.report(down)
            self._audited = Audited(inputs, report, time.process_time() - began)
        return self._audited.report

    def _mistake(self, error: ValueError) -> Markup:
        if self._is_file:
            return mistake(error, self.text.value)
        if isinstance(error, AmbiguousTableError):
            self._offered = [way.choices for way in error.ways]
            return question(error)
        if not self._reader.file and not self.text.value.strip():
            return tag("p.report", "Type or paste a table or a scheme file, or open an example.")
        return refusal(str(error))

    def pictures(self) -> Pictures:
        """The table, with its lost cells and the witness of a leak; or each table of a draw."""
        try:
            scheme = self.scheme
        except ValueError:
            return {}
        if scheme.secret.choice:
            return {title: partial(picture.draw, table) for title, table in drawn_tables(scheme).items()}
        return {"Query table": lambda: self._report(scheme).marked_table(picture.draw)}

    def _table(self) -> rp.QueryTable:
        return self._reader.table(self.text.value, self.session, self.t)

    def _current(self) -> str:
        return text_of(self.session.run, self.session.scheme, self.session.down)

    def _start_from(self, text: str, *, example: str = "", follows: rp.Scheme | None = None) -> None:
        self._reader, self._own_silent, self._follows = TableReader(), set(), follows
        self._box.put(text, example)
        if follows:
            self._take_settings_of(follows)

    def _take_settings_of(self, scheme: rp.Scheme) -> None:
        self.t, self.liars, self.narrow = coalition_size(scheme), scheme.liars, scheme.narrow

    def _show_upload(self) -> None:
        """Put the file's table in the box. If it cannot be read yet, the box keeps its text, and `draw` says why."""
        if self._reader.file:
            with suppress(rp.TableError):
                self._reader.file = self._reader.file._replace(beside=self._table().to_text())
                self._box.put(self._reader.file.beside)
                self._follows = None

    def on_edit(self, text: str) -> None:
        self._is_typing = True
        with self.filling():
            self.menu.value = ""
        if self._reader.file and text != self._reader.file.beside:
            self._reader = TableReader()

    def on_audit(self, _: str) -> None:
        """It is no edit, so the redrawing does not put the audit off."""

    def on_example(self, stem: str) -> None:
        if stem:
            self._start_from(examples()[stem].text, example=stem)

    def on_restore(self, index: str) -> None:
        self._start_from(self.set_aside.pop(int(index)))
        self._box.given = ""  # it is the user's again

    def on_wrap(self, _: str) -> None:
        table = self.text.value
        if self._reader.chosen or self._reader.orientation != "auto":  # write the reading into the table
            table = self._table().to_text()
        self._start_from(file_around(table, self.session.scheme.code, self.t, self.liars, self.narrow))

    def on_nodes(self, nodes: str) -> None:
        self._reader.orientation = nodes
        self._show_upload()

    def on_way(self, index: str) -> None:
        self._reader.chosen.append(self._offered[int(index)])
        self._show_upload()

    def on_forget(self, _: str) -> None:
        self._reader.chosen = []

    def on_t(self, t: str) -> None:
        self.t = int(t)

    def on_liars(self, liars: str) -> None:
        self.liars = int(liars)

    def on_pads(self, pads: str) -> None:
        self.narrow = pads == "narrow"

    def on_silence(self, node: str) -> None:
        if self._code.n == self.session.scheme.code.n:
            self._down_shown = self.session.toggled(int(node))  # the table stays, to be tried with these nodes
            self.session.change(down=self._down_shown)
        else:
            self._own_silent ^= {int(node)}

    def on_current(self, _: str) -> None:
        if not (text := self._current()):
            raise ValueError("this scheme draws a key, or is too large to edit: choose another, or open an example")
        self._start_from(text, follows=self.session.scheme)

    def on_table(self, uploaded: dict[str, bytes]) -> None:
        name, content = next(iter(uploaded.items()))
        if text := scheme_file_in(name, content):
            self._start_from(text)
        else:
            self._reader = TableReader(OpenedFile(name, content, self.text.value))
            self._show_upload()

    def on_run(self, _: str) -> None:
        scheme, what = self.scheme, "scheme" if self._is_file else "table"
        faults: dict[str, Any] = {"down": self._down(scheme.code)}
        if scheme.code.n != self.session.scheme.code.n:  # they are other nodes
            faults |= {"lying": (), "colluding": ()}
        self._follows, self._down_shown = scheme, faults["down"]
        self.session.change(scheme=scheme, **faults)
        self.banner.show(tag("p.good", f"✓ Every view now runs this {what}."), parts.result(self.session.run))

    def on_save(self, form: str) -> None:
        if form == "toml":  # a file is saved as it stands, even with a mistake in it
            text = self.text.value if self._is_file else scheme_text(self.scheme)
            self.controls.offer_download(f"{stem_of(text)}.toml", text)
            return
        if self._is_file and self.scheme.secret.choice:
            raise ValueError("this scheme draws among several tables: save it as a scheme file")
        table = self.scheme.draws[0].table if self._is_file else self._table()
        self.controls.offer_download(f"table.{form}", table.to_csv() if form == "csv" else table.to_latex())
