"""An exercise's table, typed a cell at a time and kept between sittings."""

import json
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import traitlets
from markupsafe import Markup

import robustpir as rp
from robustpir.display.drawing import cell_html
from robustpir.display.markup import join, tag
from robustpir.toolkit import BLANKS, Verdict, check, parse_cell, parse_json, read_text, write_text

from . import parts
from .panel import PANEL_SCRIPT, Panel, static, styles
from .view import View

FOLDER, FORMAT, VERSION = "my-answers", "robustpir-answer", 1
MOST_SUBQUERIES = 12
_BOX = Markup(
    '<input data-cell="{}" value="{}" aria-label="{}" spellcheck="false" autocapitalize="off" maxlength="200">'
)


class AnswerPanel(Panel):
    _esm = PANEL_SCRIPT + static("answer.js") + "export default { render: renderAnswer };"
    _css = styles() + static("answer.css")
    # Where files do not last, the browser keeps `text` under `key`, and offers it back as long as `text` is empty.
    key = traitlets.Unicode().tag(sync=True)
    text = traitlets.Unicode().tag(sync=True)


def files_last() -> bool:
    """JupyterLite gives its kernel the student's files, as /drive, only over https or on localhost."""
    return sys.platform != "emscripten" or Path("/drive").is_dir()


class Answer(View):
    """A table editor for one exercise, such as "4.2". What is typed is kept in my-answers, beside the notebook.

    It opens on `table` if that is given, and else on what was kept.

    >>> Answer("4.2", "u3+e2 \\n u3 \\n u3 \\n - \\n u3").typed
    [['u3+e2'], ['u3'], ['u3'], [''], ['u3']]
    """

    def __init__(self, exercise: str, table: rp.QueryTable | str | None = None) -> None:
        if str(exercise) not in BLANKS:
            raise ValueError(f"exercise {exercise!r} does not ask for a table: those that do are {', '.join(BLANKS)}")
        self.exercise, self.blank = str(exercise), BLANKS[str(exercise)]()
        self.path = Path(FOLDER, f"{exercise}.json").absolute()
        self.verdict: Verdict | None = None
        if table is None:
            self.typed = self._kept() if self.path.exists() else [[""] for _ in range(self.blank.nodes)]
        else:
            given = rp.QueryTable.parse(table) if isinstance(table, str) else table
            self.typed = [[str(cell or "") for cell in row] for row in given.rows()]
            self.verdict = check(self.exercise, given)
        super().__init__()

    @property
    def title(self) -> str:
        return f"Exercise {self.exercise}"

    def build(self) -> list[Any]:
        self.panel = AnswerPanel(self.act)
        if not files_last():
            self.panel.key, self.panel.text = self.exercise, "" if self.verdict is None else self._as_json()
        return [self.panel]

    def draw(self) -> None:
        width = len(self.typed[0])
        buttons = parts.bar(
            parts.button("Check", "check"),
            parts.button("Add a subquery", "widen", enabled=width < MOST_SUBQUERIES),
            parts.button("Remove the last", "shorten", enabled=width > 1),
            tag("span.faint.live", "A cell is a sum, such as u1+e1. An empty cell is not sent."),
        )
        self.panel.show(self.grid(live=True), buttons, self._outcome())

    def still(self) -> Markup:
        return join(self.grid(live=False), self._outcome())

    def _outcome(self) -> Markup:
        if self.verdict is None:
            return tag("p.faint.verdict", "Not checked yet.", role="status")
        return tag("p.good.verdict" if self.verdict else "p.bad.verdict", repr(self.verdict), role="status")

    def grid(self, live: bool) -> Markup:
        count = self._given_subqueries + len(self.typed[0])
        head = tag("tr", tag("th", "subquery"), [tag("th", s, scope="col") for s in range(1, count + 1)])
        rows = []
        for node, texts in enumerate(self.typed, 1):
            boxes = [tag("td.typed", self._box(node, i) if live else text or "∅") for i, text in enumerate(texts)]
            rows.append(tag("tr", tag("th", f"node {node}", scope="row"), self._given_cells(node), boxes))
        return tag("div.scroll", tag("table.grid.queries", head, rows))

    def _given_cells(self, node: int) -> list[Markup]:
        given = self.blank.given
        if given is None:
            return []
        return [
            tag("td.lost" if (node, subquery) in given.lost else "td", cell_html(cell) if cell else "∅")
            for subquery, cell in enumerate(given.table.rows()[node - 1], 1)
        ]

    def _box(self, node: int, index: int) -> Markup:
        label = f"node {node}, subquery {self._given_subqueries + index + 1}"
        return _BOX.format(f"{node} {index}", self.typed[node - 1][index], label)

    def on_type(self, change: str) -> None:
        node, index, text = change.split(" ", 2)
        self.typed[int(node) - 1][int(index)] = text
        self._changed()

    def on_widen(self, _: str) -> None:
        self.typed = [[*row, ""] for row in self.typed]
        self._changed()

    def on_shorten(self, _: str) -> None:
        if any(row[-1].strip() for row in self.typed):
            raise ValueError("the last subquery is not empty: clear its cells first")
        self.typed = [row[:-1] or [""] for row in self.typed]
        self._changed()

    def on_restore(self, text: str) -> None:
        if not (rows := self._rows_in(text)):
            raise ValueError("the table that this browser kept is damaged, or from a later robustpir: type it again")
        self.typed, self.panel.text = rows, text

    def on_check(self, _: str) -> None:
        self.verdict = self._judged()

    def _judged(self) -> Verdict:
        for node, texts in enumerate(self.typed, 1):
            for subquery, text in enumerate(texts, self._given_subqueries + 1):
                try:
                    parse_cell(text)
                except rp.TableError as error:
                    return Verdict(False, f"Node {node}, subquery {subquery}: {error}.")
        columns = [column for column in zip(*self.typed, strict=True) if any(map(parse_cell, column))]
        if not columns:
            return Verdict(False, "The table is empty: type a cell for each node that is asked.")
        return check(self.exercise, rp.QueryTable(zip(*columns, strict=True)))

    @property
    def _given_subqueries(self) -> int:
        return self.blank.given.table.d if self.blank.given else 0

    def _changed(self) -> None:
        self.verdict = None
        if self.panel.key:
            self.panel.text = self._as_json()
        try:
            self.path.parent.mkdir(exist_ok=True)
            write_text(self.path, self._as_json())
        except OSError as error:
            self.banner.show(tag("p.bad", f"Your table can be checked, but it cannot be kept: {error}", role="alert"))

    def _as_json(self) -> str:
        return json.dumps({"format": FORMAT, "version": VERSION, "rows": self.typed}) + "\n"

    def _kept(self) -> list[list[str]]:
        with suppress(ValueError):
            if rows := self._rows_in(read_text(self.path, "TABLE_TEXT_BYTES")):
                return rows
        raise ValueError(f"{self.path} is damaged, or from a later robustpir: rename it, and run this cell again")

    def _rows_in(self, text: str) -> list[list[str]] | None:
        with suppress(ValueError, TypeError, KeyError):
            saved = parse_json(text)
            rows: list[list[str]] = [list(map(str, row)) for row in saved["rows"]]
            is_whole = len(rows) == self.blank.nodes and len(set(map(len, rows))) == 1 and bool(rows[0])
            if is_whole and (saved["format"], saved["version"]) == (FORMAT, VERSION):
                return rows
        return None
