"""Files → stripes → generator → shards."""

from typing import Any

import ipywidgets
import numpy as np
from markupsafe import Markup

import robustpir as rp
from robustpir.display.markup import html_matrix, join, tag
from robustpir.toolkit import KINDS, build, counted, kind_of, read_generator

from . import parts, run_facts
from .panel import Panel
from .samples import are_small, sample_files
from .scene import frame
from .view import Pictures, View, row

MOST_FILES = 8
MOST_STRIPES = 6


class Encoding(View):
    """How files become shards, for your own text, uploaded files or generator matrix.

    >>> view = Encoding(rp.example(2))
    >>> view.text.value = "one\\ntwo"
    >>> view.act("text")
    >>> view.session.run.file
    b'one'
    """

    def build(self) -> list[Any]:
        box = {"rows": 3, "layout": {"flex": "1 1 200px"}}
        self.text = ipywidgets.Textarea(placeholder="Your own text: each line becomes a file", **box)
        self.generator = ipywidgets.Textarea(placeholder="Your own generator, such as\n1 0 1 1\n0 1 1 2", **box)
        self.actions = Panel(self.act)
        store, use = parts.button("Store this text", "text"), parts.button("Use this generator", "generator")
        self.actions.show(parts.bar(store, parts.upload("Add files…", "files", multiple=True), use))
        return [self.panel, row(self.text.add_class("rp-text"), self.generator.add_class("rp-generator")), self.actions]

    def draw(self) -> None:
        self.panel.show(explain(self.session.run, self.session.store, self.session.scenario.files))

    def pictures(self) -> Pictures:
        return {"Files and shards": lambda: frame.end_of_stage(self.session, 1)}

    def on_want(self, number: str) -> None:
        self.session.change(wanted=int(number))

    def on_text(self, _: str) -> None:
        lines = [line for line in self.text.value.splitlines() if line.strip()]
        if not lines:
            raise ValueError("there is no text to store: type a line for each file in the left box")
        self._check_count(len(lines), "line", "type")
        self.session.change(files={f"line {i}": line.encode() for i, line in enumerate(lines, 1)}, wanted=1)

    def on_files(self, uploaded: dict[str, bytes]) -> None:
        if self.session.scheme.secret.m:  # there is no room to add to those that are stored
            self._check_count(len(uploaded), "file", "choose")
            self.session.change(files=uploaded, wanted=1)
            return
        stored = sample_files() if are_small(self.session.scenario) else self.session.scenario.files
        kept = {name: file for name, file in stored.items() if isinstance(file, bytes)}
        self.session.change(files=kept | uploaded, wanted=next(iter(uploaded)))

    def _check_count(self, count: int, noun: str, verb: str) -> None:
        scheme = self.session.scheme
        if (m := scheme.secret.m) and count != m:
            raise ValueError(
                f"{scheme.name} is written for {m} files, and you gave {counted(count, noun)}: {verb} exactly {m} at "
                "once, or change to a scheme for that many"
            )

    def on_generator(self, _: str) -> None:
        scheme = self.session.scheme
        code = rp.Code(read_generator(self.generator.value), scheme.code.field)
        if (kind := kind_of(scheme)) and kind != "chor":
            own = {name: getattr(scheme, name) for name in KINDS[kind].parameters + KINDS[kind].options}
            nu = max(0, min(scheme.nu, code.n - code.k - scheme.t))
            changed = build(kind, code, **(own | {"nu": nu, "alpha": None}))
        elif (code.n, code.k) != (scheme.code.n, scheme.code.k):
            raise ValueError(
                f"{scheme.name} plans for a {scheme.code}: give a {scheme.code.k}×{scheme.code.n} generator"
            )
        elif isinstance(scheme, rp.TableScheme):
            changed = rp.TableScheme(scheme.written, code, **scheme.settings)
        else:
            claims = {name: getattr(scheme, name) for name in ("alpha", "nu", "t", "secret", "coalitions", "narrow")}
            changed = rp.CustomScheme(scheme.plan, code, **claims)
        self.session.change(scheme=changed)


def explain(run: rp.Run, store: rp.Store | None, files: dict[str, Any]) -> Markup:
    c, code = run.catalogue, run.catalogue.code
    generator = html_matrix(code.matrix, "generator", rows=10, columns=14)
    if store is None:
        return join(tag("p", "A run holds no shards. To see them, give its store too, as nodes=store."), generator)
    cards = []
    for f, (name, content) in enumerate(list(files.items())[:MOST_FILES], 1):
        title = tag("b", f"{run_facts.file_label(run.scheme.secret, f)}. {name}")
        pressed = str(f == run.wanted).lower()
        cards.append(tag("button.file", title, parts.preview(content), data_action=f"want {f}", aria_pressed=pressed))
    more = f"… and {c.m - MOST_FILES:,} more" if c.m > MOST_FILES else ""
    says = (
        f"Each file is cut into k = {counted(code.k, 'block')} of α = {counted(c.alpha, 'stripe')}. Each stripe is "
        f"encoded over {code.gf}, and each node keeps one row of it: L = {counted(c.length, 'symbol')}."
    )
    stripes = _stripes(run, c.to_blocks(files[c.names[run.wanted - 1]]).reshape(code.k, c.alpha, -1))
    flow = stripes, tag("span.operator", "×"), generator, tag("span.operator", "→"), _shards(run, store)
    hint = parts.hint("Point at a stored row of the wanted file to see what it is made from.")
    return join(tag("div.row.files", cards, more), tag("p", says), tag("div.row.flow", *flow), hint)


def _symbols(row: Any, code: rp.Code) -> str:
    """The start of a row: three symbols if all the nodes have room for so many, or else one."""
    if code.n * len(str(code.gf.order - 1)) > 7:
        return str(int(row[0]))
    return " ".join(map(str, np.asarray(row[:3]).tolist())) + ("…" if len(row) > 3 else "")


def _stripes(run: rp.Run, blocks: Any) -> Markup:
    code, stripes = run.catalogue.code, range(1, min(run.catalogue.alpha, MOST_STRIPES) + 1)
    shown = range(min(code.k, parts.MOST_MATRICES))
    head = tag("tr", tag("th", "stripe"), [tag("th", run_facts.notation(run).block(b + 1)) for b in shown])
    rows = []
    for s in stripes:
        cells = [tag("td", _symbols(blocks[b, s - 1], code), data_key=f"b{b}s{s}") for b in shown]
        rows.append(tag("tr", tag("th", parts.stripe_chip(run, s)), cells))
    caption = f"{run_facts.file_name(run, run.wanted)}, in blocks"
    return parts.figure("numbers", caption, tag("div.scroll", tag("table.grid", head, rows)))


def _shards(run: rp.Run, store: rp.Store) -> Markup:
    c, code = run.catalogue, run.catalogue.code
    notation, nodes = run_facts.notation(run), range(1, min(code.n, parts.MOST_MATRICES) + 1)
    files = range(1, c.m + 1) if c.m * c.alpha <= 9 else [run.wanted]

    def entry(f: int, s: int, j: int) -> Markup:
        symbols = _symbols(store.shards.plain(j)[(f - 1) * c.alpha + s - 1], code)
        if f != run.wanted:
            return tag("td", symbols)
        note = f"Node {j} keeps {notation.sum([(run_facts.stripe(run, s), j, 1)])}: "
        note += f"stripe {s} of {run_facts.file_name(run, f)}, times column {j} of the generator."
        lights = " ".join(f"b{b}s{s}" for b in np.flatnonzero(code.matrix[:, j - 1]))
        return tag("td", symbols, data_note=note, data_lights=lights, tabindex=-1)

    rows = []
    for f in files:
        for s in range(1, min(c.alpha, MOST_STRIPES) + 1):
            has_name = f == run.wanted or notation.named_files
            label = tag("th", f"{run_facts.file_name(run, f)}, ", parts.stripe_chip(run, s, f) if has_name else s)
            rows.append(tag("tr" if f == run.wanted else "tr.faint", label, [entry(f, s, j) for j in nodes]))
    head = tag("tr", tag("th", "node"), [tag("th", j, data_key=f"node{j}") for j in nodes])
    caption = join("shards ", tag("span.faint", f"{len(rows)} of {c.m * c.alpha:,} rows, first symbols"))
    return parts.figure("numbers.shards", caption, tag("div.scroll", tag("table.grid", head, rows)))
