"""A run as one HTML page, which steps through with no Python and no network."""

import os
from pathlib import Path
from typing import Any

from markupsafe import Markup

from robustpir.markup import join, tag
from robustpir.textfile import write_text

from . import cluster, decoder, encoding, parts, stages
from .panel import static, styles
from .queries import Look
from .session import Session, Subject, session_of

MOST_STEPS = 200


def export_html(subject: Subject, path: str | os.PathLike[str], **settings: Any) -> Path:
    """Write the page. It shows the stored files too, unless `subject` is a bare run."""
    return write_text(path, page(session_of(subject, **settings)))


def page(session: Session) -> str:
    run, count = session.run, len(session.run.steps)
    numbers = [i for i in range(1, count + 1) if i <= MOST_STEPS // 2 or i > count - MOST_STEPS // 2]
    cards = [tag("div.frame", tag("p.counter", f"Step {i:,} of {count:,}"), decoder.card(run, i)) for i in numbers]
    contents = [
        encoding.explain(run, session.store, session.scenario.files, live=False),
        *(stage(run, Look(page=None)) for stage in (stages.queries, stages.answers, stages.plan)),
        join(
            parts.result(run),
            tag("div.row", tag("div.working", cards), decoder.answers(run)),
            parts.hint(decoder.POINT),
        ),
    ]
    body = tag(
        "main.view.root",
        tag("h1", run.scheme),
        cluster.picture(run, cluster.silences(session.down), run.liars, live=False),
        parts.facts(run),
        parts.alerts(run),
        parts.bar(
            parts.button("← Back", "back"),
            parts.choice("stage", {i: f"{i}  {title}" for i, title in enumerate(stages.TITLES, 1)}, 1),
            parts.button("Next →", "next"),
        ),
        [tag("section", content) for content in contents],
    )
    head = join(
        Markup(
            '<meta charset="utf-8"><meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">'
        ),
        tag("title", "A private retrieval"),
        tag("style", Markup(styles() + static("page.css"))),
    )
    script = tag("script", Markup(static("pointing.js") + static("page.js")), type="module")
    return f"<!doctype html>\n{tag('html', tag('head', head), tag('body', body, script), lang='en')}\n"
