"""Type a query table or a whole scheme file, and read the verdict."""

import re
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import ipywidgets
from markupsafe import Markup

import robustpir as rp
from robustpir.markup import counted, join, tag
from robustpir.notation import picture
from robustpir.toolkit import AmbiguousTableError, decode, is_scheme_file, scheme_text

from .. import parts
from ..panel import PANEL_SCRIPT, Panel, static, styles
from ..session import coalition_size
from ..view import View, field
from .texts import examples, file_around, text_of
from .verdict import drawn_tables, mistake, verdict

SLOW_SECONDS = 1.0  # after an audit that took so long, the next waits for a pause in the typing
FEWEST_ROWS, MOST_ROWS = 7, 16
ORIENTATIONS = {"auto": "as labelled", "rows": "rows", "columns": "columns"}
PADS = {"whole": "whole", "narrow": "narrow"}


class Upload(NamedTuple):
    name: str
    content: bytes
    beside: str  # the text in the box; once that is edited, the file is forgotten


class Audited(NamedTuple):
    question: object  # all that the report depends on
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

    t = 0

    def build(self) -> list[Any]:
        self.t, self.narrow = coalition_size(self.session.scheme), self.session.scheme.narrow
        self.orientation = "auto"
        self.set_aside: list[str] = []  # the user's texts that something else took the place of
        self._given = self._current()  # the last text in the box that was not the user's
        self._follows: rp.Scheme | None = self.session.scheme  # the scheme that it came from
        self._upload: Upload | None = None
        self._chosen: list[Any] = []
        self._offered: tuple[Any, ...] = ()
        self._own_silent: set[int] = set()
        self._audited: Audited | None = None
        self._is_typing = self._is_filling = False
        self._drawings = self._texts = 0
        self._code = self.session.scheme.code  # of the last text that could be read

        self.text = ipywidgets.Textarea(self._given, layout={"width": "auto"}).add_class("rp-table-text")
        self.text.placeholder = "A row for each node, such as:  u1+e1 | u2 | -"
        names = [("Open an example…", ""), *((example.name, stem) for stem, example in examples().items())]
        self.menu = field(ipywidgets.Dropdown(options=names, description="Examples"), 330).add_class("rp-examples")
        for control, action in ((self.text, "edit"), (self.menu, "example")):
            control.observe(partial(self._changed, action), "value")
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
        return rp.TableScheme(table, shown.code, nu=nu, t=self.t, narrow=self.narrow)

    @property
    def _is_file(self) -> bool:
        return not self._upload and is_scheme_file(self.text.value)

    def draw(self) -> None:
        if self._follows not in (None, self.session.scheme) and self.text.value == self._given and not self._upload:
            self._start_from(self._current(), follows=self.session.scheme)
        self._fit_the_box()
        scheme = None
        try:
            scheme = self.scheme
            said = self._verdict(scheme)
        except ValueError as error:  # half-typed text is normal here, and a banner above the box would make it jump
            said = self._mistake(error)
        self._draw_controls(scheme)
        self._drawings += 1
        self.panel.show(
            tag("p.faint", f"From the file {self._upload.name}, until you edit the box:") if self._upload else "",
            # By these, editor.js knows that the verdict has caught up with the box, and when that has a new text.
            tag("div", said, data_length=len(self.text.value), data_drawing=self._drawings, data_text=self._texts),
            parts.bar(parts.button("Choose the reading again", "forget")) if self._chosen else "",
        )

    def _fit_the_box(self) -> None:
        self.text.rows = min(max(FEWEST_ROWS, self.text.value.count("\n") + 1), MOST_ROWS)
        if self._is_file:
            self.text.add_class("rp-whole-file")
        else:
            self.text.remove_class("rp-whole-file")

    def _draw_controls(self, scheme: rp.TableScheme | None) -> None:
        kept = [parts.button(_title(text), f"restore {index}") for index, text in enumerate(self.set_aside)]
        self.sources.show(
            parts.bar(
                parts.upload("Open a file…", "table"),
                parts.button("Start from the current run", "current"),
                "" if self._is_file else parts.button("Make it a scheme file", "wrap"),
                tag("span.choice.live", tag("span.faint", "Back to your text"), kept) if kept else "",
            )
        )
        if scheme or not self._is_file:  # while a file has a mistake its last code stays, so that the box keeps still
            self._code = scheme.code if scheme else self.session.scheme.code
        code = self._code
        settings = [tag("b", code), parts.node_switches("silence", code.n, self._down(code), "Silent")]
        if not self._is_file:
            sizes = {t: str(t) for t in range(1, min(code.n, max(3, self.t + 1)) + 1)}
            settings.append(parts.choice("t", sizes, self.t, "Colluding t"))
            settings.append(parts.choice("nodes", ORIENTATIONS, self.orientation, "Nodes"))
            if self.narrow or self.session.scheme.narrow:
                settings.append(parts.choice("pads", PADS, "narrow" if self.narrow else "whole", "Pads"))
        forms = {"toml": "scheme file", "csv": "CSV", "tex": "LaTeX"}
        saves = [parts.button(name, f"save {form}", aria_label=f"Save as {name}") for form, name in forms.items()]
        self.controls.show(
            parts.bar(
                settings,
                parts.button("Use this scheme", "run", title="Run it in every view"),
                tag("span.choice.live", tag("span.faint", "Save as"), saves),
            )
        )

    def _down(self, code: rp.Code) -> dict[int, int]:
        """A file with another number of nodes than the session has silent nodes of its own."""
        if code.n == self.session.scheme.code.n:
            return self.session.down
        return {node: 1 for node in self._own_silent if node <= code.n}

    def _verdict(self, scheme: rp.TableScheme) -> Markup:
        if self._is_typing and self._audited and self._audited.seconds > SLOW_SECONDS:
            waiting = (
                f"It reads well. The last audit took {self._audited.seconds:.0f} s, so this one waits for a pause."
            )
            return parts.bar(tag("span.report", waiting, role="status"), parts.button("Audit now", "audit"))
        return verdict(scheme, self._report(scheme))

    def _report(self, scheme: rp.TableScheme) -> rp.Report:
        down = self._down(scheme.code)
        source = self.text.value, self._upload, list(self._chosen), self.orientation
        question = source, scheme.code, scheme.t, scheme.narrow, down
        if not self._audited or self._audited.question != question:
            began = time.process_time()
            report = rp.audit(scheme, down=down)
            self._audited = Audited(question, report, time.process_time() - began)
        return self._audited.report

    def _mistake(self, error: ValueError) -> Markup:
        if self._is_file:
            return mistake(error, self.text.value)
        if isinstance(error, AmbiguousTableError):
            return self._question(error)
        if not self._upload and not self.text.value.strip():
            return tag("p.report", "Type or paste a table or a scheme file, or open an example.")
        return tag("p.bad.report", f"✗ {error}", role="status")

    def pictures(self) -> dict[str, Callable[[], Markup]]:
        """The table, with its lost cells and the witness of a leak; or each table of a draw."""
        try:
            scheme = self.scheme
        except ValueError:
            return {}
        if scheme.secret.choice:
            return {title: partial(picture.draw, table) for title, table in drawn_tables(scheme).items()}
        return {"Query table": partial(self._picture, scheme)}

    def _picture(self, scheme: rp.TableScheme) -> Markup:
        return self._report(scheme).marked_table(picture.draw)

    def _question(self, error: AmbiguousTableError) -> Markup:
        self._offered = error.ways
        buttons = [
            parts.button(way.meaning[0].upper() + way.meaning[1:], f"way {index}")
            for index, way in enumerate(error.ways)
        ]
        return join(
            tag("p.bad.report", f"✗ No verdict yet: {error.doubt}. Which is meant?", role="status"), parts.bar(buttons)
        )

    def _table(self) -> rp.QueryTable:
        """A reading that was chosen holds only while the same doubt remains, so that it cannot spoil another table."""
        source = self._upload.content if self._upload else self.text.value
        code = self.session.scheme.code
        choices: Any = {} if self.orientation == "auto" else {"nodes": self.orientation}
        while True:
            try:
                table = rp.QueryTable.read(source, choices)
                if table.reading and table.reading.turned and table.n == code.n:
                    rp.audit(table, code, self.session.down, self.t)  # it asks, if the verdict rests on an assumption
                return table
            except AmbiguousTableError as error:
                chosen = [way.choices for way in error.ways if way.choices in (old.choices for old in self._chosen)]
                if not chosen or chosen[0].items() <= choices.items():
                    raise
                choices |= chosen[0]

    def _current(self) -> str:
        return text_of(self.session.run, self.session.scheme, self.session.down)

    def _changed(self, action: str, change: dict[str, Any]) -> None:
        if self._is_filling:
            return
        self._is_typing = action == "edit"
        self.act(action, change["new"])
        self._is_typing = False

    def _fill(self, control: Any, value: str) -> None:
        """Set a control, without taking that for the user's doing."""
        self._is_filling = True
        control.value = value
        self._is_filling = False

    def _put(self, text: str, example: str = "") -> None:
        """Everything that replaces the text comes through here, so that the user's own is never lost."""
        old = self.text.value
        if old.strip() and old not in (self._given, text, *self.set_aside):
            self.set_aside.append(old)
        self._given, self._follows = text, None
        self._texts += 1
        self._fill(self.text, text)
        self._fill(self.menu, example)

    def _start_from(self, text: str, *, example: str = "", follows: rp.Scheme | None = None) -> None:
        self._upload, self._chosen, self.orientation, self._own_silent = None, [], "auto", set()
        self._put(text, example)
        self._follows = follows
        if follows:
            self.t, self.narrow = coalition_size(follows), follows.narrow

    def _show_upload(self) -> None:
        """Put the file's table in the box. If it cannot be read yet, the box keeps its text, and `draw` says why."""
        if self._upload:
            with suppress(rp.TableError):
                self._upload = self._upload._replace(beside=self._table().to_text())
                self._put(self._upload.beside)

    def on_edit(self, text: str) -> None:
        self._fill(self.menu, "")
        if self._upload and text != self._upload.beside:
            self._upload, self._chosen, self.orientation = None, [], "auto"

    def on_audit(self, _: str) -> None:
        """It is no edit, so the redrawing does not put the audit off."""

    def on_example(self, stem: str) -> None:
        if stem:
            self._start_from(examples()[stem].text, example=stem)

    def on_restore(self, index: str) -> None:
        self._start_from(self.set_aside.pop(int(index)))
        self._given = ""  # it is the user's again

    def on_wrap(self, _: str) -> None:
        table = self.text.value
        if self._chosen or self.orientation != "auto":  # write the reading into the table
            table = self._table().to_text()
        self._start_from(file_around(table, self.session.scheme.code, self.t, self.narrow))

    def on_nodes(self, nodes: str) -> None:
        self.orientation = nodes
        self._show_upload()

    def on_way(self, index: str) -> None:
        self._chosen.append(self._offered[int(index)])
        self._show_upload()

    def on_forget(self, _: str) -> None:
        self._chosen = []

    def on_t(self, t: str) -> None:
        self.t = int(t)

    def on_pads(self, pads: str) -> None:
        self.narrow = pads == "narrow"

    def on_silence(self, node: str) -> None:
        if self._code.n == self.session.scheme.code.n:
            self.session.toggle_silence(int(node))
        else:
            self._own_silent ^= {int(node)}

    def on_current(self, _: str) -> None:
        if not (text := self._current()):
            raise ValueError("this scheme draws a key, or is too large to edit: choose another, or open an example")
        self._start_from(text, follows=self.session.scheme)

    def on_table(self, uploaded: dict[str, bytes]) -> None:
        name, content = next(iter(uploaded.items()))
        if text := _scheme_file_in(name, content):
            self._start_from(text)
        else:
            self._upload, self._chosen, self.orientation = Upload(name, content, self.text.value), [], "auto"
            self._show_upload()

    def on_run(self, _: str) -> None:
        scheme, what = self.scheme, "scheme" if self._is_file else "table"
        faults: dict[str, Any] = {"down": self._down(scheme.code)}
        if scheme.code != self.session.scheme.code:  # they are other nodes
            faults |= {"lying": (), "colluding": ()}
        self._follows = None
        self.session.change(scheme=scheme, **faults)
        self.banner.show(tag("p.good", f"✓ Every view now runs this {what}."), parts.result(self.session.run))

    def on_save(self, form: str) -> None:
        if form == "toml":  # a file is saved as it stands, even with a mistake in it
            text = self.text.value if self._is_file else scheme_text(self.scheme)
            self.controls.offer_download(f"{_stem(text)}.toml", text)
            return
        if self._is_file and self.scheme.secret.choice:
            raise ValueError("this scheme draws among several tables: save it as a scheme file")
        table = self.scheme.draws[0].table if self._is_file else self._table()
        self.controls.offer_download(f"table.{form}", table.to_csv() if form == "csv" else table.to_latex())


def _scheme_file_in(name: str, content: bytes) -> str | None:
    try:
        text = decode(content)
    except ValueError:  # it may be a workbook
        return None
    return re.sub(r"\r\n?", "\n", text) if is_scheme_file(text) or name.lower().endswith(".toml") else None


def _name_in(text: str) -> str:
    """Found without parsing, as the text may have a mistake."""
    found = re.search(r'^name *= *"([^"\n]{1,80})"', text, re.MULTILINE)
    return found[1] if found else ""


def _stem(text: str) -> str:
    return "-".join(re.findall(r"\w+", _name_in(text).lower())) or "scheme"


def _title(text: str) -> str:
    lines = text.strip().splitlines()
    return f"{(_name_in(text) or ' '.join(lines[0].split()))[:24]}… ({counted(len(lines), 'line')})"
