"""Pieces of HTML that several views use."""

import base64
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from markupsafe import Markup

import robustpir as rp
from robustpir.display import svg
from robustpir.display.drawing import symbol_html
from robustpir.display.markup import html_matrix, html_table, join, sentence, tag
from robustpir.toolkit import named

from . import run_facts

MOST_NODES = 60
MOST_MATRICES = 16
_PICTURES = {b"\x89PNG\r\n": "png", b"\xff\xd8\xff": "jpeg", b"GIF8": "gif", b"RIFF": "webp"}


@svg.remembered
def button(
    label: str | int,
    action: str,
    kind: str = "button",
    *,
    pressed: bool | None = None,
    enabled: bool = True,
    **attributes: Any,
) -> Markup:
    """`kind` gives its classes, as in `tag`."""
    if pressed is not None:
        attributes = {"aria_pressed": str(pressed).lower()} | attributes
    if not enabled:  # a button that was really disabled would drop the keyboard's focus
        attributes = {"aria_disabled": "true"} | attributes
    return tag(f"button.{kind}", label, type="button", data_action=action, **attributes)


def choice(action: str, options: Mapping[Any, str], chosen: object, label: str = "") -> Markup:
    heading = tag("span.faint", label) if label else ""
    buttons = [button(text, f"{action} {value}", pressed=value == chosen) for value, text in options.items()]
    return tag("span.choice", heading, buttons, role="group", aria_label=label or action)


def node_switches(action: str, n: int, chosen: Container[int], label: str) -> Markup:
    nodes = range(1, min(n, MOST_NODES) + 1)
    buttons = [button(j, f"{action} {j}", pressed=j in chosen, aria_label=f"{label} node {j}") for j in nodes]
    return tag("span.choice", tag("span.faint", label), buttons, role="group")


def slider(action: str, name: str, labels: list[str], place: int) -> Markup:
    """It sends the place of its label. The sliders of ipywidgets have no name for a screen reader to say."""
    control = Markup(
        '<input type="range" min="0" max="{}" value="{}" aria-label="{}" aria-valuetext="{}" '
        'data-slide="{}" data-labels="{}">'
    ).format(len(labels) - 1, place, name, labels[place], action, "|".join(labels))
    return tag("span.slider", tag("span.faint", name), control, tag("b", labels[place]), " ")


def upload(label: str, action: str, *, multiple: bool = False) -> Markup:
    many = Markup(" multiple" if multiple else "")
    return tag("label.button", label, Markup('<input type="file" data-upload="{}"{}>').format(action, many))


def bar(*children: object) -> Markup:
    return tag("div.bar", *children)


def hint(text: str) -> Markup:
    """The line in which notes appear while something is pointed at."""
    return tag("p.note", text, data_idle=text, aria_live="polite")


def figure(kind: str, caption: object, *content: object) -> Markup:
    return tag(f"figure.{kind}".rstrip("."), tag("figcaption", caption), *content)


def table_and_notes(rows: Sequence[Sequence[object]], notes: Iterable[object]) -> Markup:
    """The first row holds the headings."""
    return tag("div.row", html_table(rows[0], rows[1:]), tag("div.notes", [tag("p", note) for note in notes]))


def stripe_chip(run: rp.Run, stripe: int, file: int | None = None) -> Markup:
    return symbol_html(run_facts.stripe(run, stripe, file))


def preview(content: Any) -> Markup:
    """A file as a picture, as text, or in numbers."""
    if not isinstance(content, bytes):
        return html_matrix(np.asarray(content).reshape(len(content), -1), "symbols", rows=6)
    if source := picture_source(content):
        return Markup('<img class="rp-picture" alt="the file, a picture" src="{}">').format(source)
    return tag("code.content", excerpt(content)) if content else tag("span.faint", "(empty)")


def picture_source(content: bytes) -> str | None:
    """A data URL, for a picture that is small enough to send with every redrawing."""
    kind = next((kind for magic, kind in _PICTURES.items() if content.startswith(magic)), None)
    if not kind or len(content) > 2**23 or (kind == "webp" and content[8:12] != b"WEBP"):
        return None
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def excerpt(content: bytes) -> str:
    """The start of a file, as text if it is that, or else in hexadecimal."""
    text = content[:240].decode(errors="replace")
    if not "".join(text[:-1].split()).isprintable() or "\ufffd" in text[:-1]:
        return content[:16].hex(" ") + (" …" if len(content) > 16 else "")
    return f"{text}…" if len(content) > 240 else text


def facts(run: rp.Run) -> Markup:
    bound = run_facts.expected_cpop(run)
    items = {
        "subqueries": join(tag("b", f"{run.table.d:,}"), " subquery" if run.table.d == 1 else " subqueries"),
        "traffic": f"{run.upload:,} symbols up, {run.download:,} down",
    }
    if not run.failure:
        formula = tag("span.faint", f" (formula: {bound})") if bound else ""
        if run_facts.is_drawn(run):
            formula = tag("span.faint", f" (in this draw; {bound} on average)" if bound else " (in this draw)")
        elif any(run.progress.cut[1:]) and bound != run.cpop:
            formula = tag("span.faint", " (with a late failure)")
        padded = ", which is padded to the longest" if run_facts.is_padded(run) else ""
        items["cpop"] = join("cPoP ", tag("b", run.cpop), " symbols down for each in the file", padded, formula)
    return tag("div.facts", [tag(f"span.fact.{name}", text) for name, text in items.items()])


def alerts(run: rp.Run) -> list[Markup]:
    found = []
    if run.failure:
        found.append(sentence(False, f"The file cannot be retrieved: {run.failure}.", "failure", role="status"))
    if run.leak:
        found.append(sentence(False, f"NOT private: at {run.leak}.", "leak", role="status"))
    if run.liars:
        found.append(sentence(True, f"Wrong answers from {named('node', run.liars)} were corrected."))
    return found


def result(run: rp.Run) -> Markup:
    if run.file is None:
        return join()
    name = run.catalogue.names[run.wanted - 1]
    return tag("div.good.result", tag("span", "✓ ", tag("b", name), " matches its digest:"), preview(run.file))
