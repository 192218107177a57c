"""The sheet that a student fills in, and the lecturer's key. Each is one offline page."""

import json
from importlib.resources import files

from markupsafe import Markup

from ...checks.words import counted
from ...display import markup
from ...display.markup import join, tag
from .boxes import LONGEST, Box
from .rules import rubric
from .sets import Part, Problem, ProblemSet

_HOW_TO = (
    "Fill in the boxes, press “Save hand-in”, and hand in the .json file that it saves, not this page. "
    "A part earns its marks if all its boxes are right, unless it says otherwise, and any valid answer is right. "
    "Give a fraction exactly, or rounded to two decimals."
)
_HOW_TO_PLAN = (
    "Write a cell as a sum, such as u9+e1, and leave it empty if nothing is sent. A pad with a new name is fresh. "
    "You need not use every column."
)


def page(title: str, *body: object, script: str = "") -> str:
    """Without `script`, the browser is told to run none."""
    head = join(
        Markup('<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'),
        "" if script else Markup("""<meta http-equiv="Content-Security-Policy" content="script-src 'none'">"""),
        tag("title", title),
        tag("style", Markup(markup.stylesheet() + _static("sheet.css"))),
    )
    content = tag("body", tag("main.view", tag("h1", title), *body), tag("script", Markup(script)) if script else "")
    return f"<!doctype html>\n{tag('html', tag('head', head), content, lang='en')}\n"


def sheet_page(problems: ProblemSet, file_name: str) -> str:
    """It is given no key: a box's kind and size are all that its script knows."""
    tools = tag(
        "div.tools",
        tag("button.main", "Save hand-in", id="save"),
        tag("button", "Check readability", id="check"),
        tag("button", "Load hand-in…", id="load"),
        tag("button", "Clear", id="clear"),
        _input(type="file", id="file", hidden="", aria_label="A saved hand-in"),
        tag("p", id="status", role="status"),
    )
    return page(
        f"Problem set for {problems.student}",
        tag("p.faint", f"{problems.marks} marks · sheet {problems.sheet}"),
        _footer(problems.student),
        tag("p", _HOW_TO),
        tag("noscript", tag("p.bad", "This viewer runs no scripts, so it cannot save: open the page in a browser.")),
        tag("p.screen", id="draft"),
        Markup(problems.preamble),
        tag(
            "div",
            [_problem(number, problem) for number, problem in enumerate(problems.problems, 1)],
            id="answers",
            data_blank=json.dumps(problems.hand_in({})),
            data_file=f"{file_name}.hand-in.json",
        ),
        tools,
        script=_static("sheet.js"),
    )


def key_page(problems: ProblemSet) -> str:
    sections = []
    for number, problem in enumerate(problems.problems, 1):
        parts = [[prompt(label, part), tag("div.good", solution(part))] for label, part in problem.labelled(number)]
        sections.append(section(number, problem, counted(problem.marks, "mark"), parts, Markup(problem.solution)))
    return page(f"Answer key for {problems.student}", Markup(problems.preamble), sections)


def section(number: int, problem: Problem, marks: str, *parts: object) -> Markup:
    heading = tag("h2", f"{number}. {problem.title} ", tag("span.marks", marks))
    return tag("section", heading, Markup(problem.question), *parts)


def prompt(label: str, part: Part, marks: str = "") -> Markup:
    return tag("p.prompt", tag("b", label), f" {part.prompt} ", tag("span.marks", marks or counted(part.marks, "mark")))


def solution(part: Part) -> Markup:
    """One right answer, and how it is found."""
    return join(filled(part, {name: box.key for name, box in part.boxes.items()}), tag("p", part.working))


def filled(part: Part, texts: dict[str, str]) -> Markup:
    """A part's boxes as text."""
    if part.rule == "plan":
        return _grid(part, {name: join(text) for name, text in texts.items()})
    return tag("p", "; ".join(f"{box.label}: {texts[name] or '(empty)'}" for name, box in part.boxes.items()))


def _footer(student: str) -> Markup:
    """Printed pages come apart, so each bears the name. Every character is escaped, so none can end the style."""
    name = "".join(f"\\{ord(character):06x}" for character in student)
    rule = f'content: "{name}, page " counter(page) " of " counter(pages); font: 8pt sans-serif'
    return tag("style", Markup(f"@page {{ @bottom-right {{ {rule} }} }}"))


def _problem(number: int, problem: Problem) -> Markup:
    parts = [_part(label, part) for label, part in problem.labelled(number)]
    return section(number, problem, counted(problem.marks, "mark"), parts)


def _part(label: str, part: Part) -> Markup:
    inputs = {name: _box(label, name, box) for name, box in part.boxes.items()}
    if part.rule == "plan":
        boxes = join(tag("p.faint", _HOW_TO_PLAN), _grid(part, inputs))
    else:
        boxes = tag("div.boxes", [tag("label", tag("span", box.label), inputs[n]) for n, box in part.boxes.items()])
    notes = [tag("p.advice", id=f"advice-{label}", aria_live="polite"), tag("p.faint", rubric(part))]
    return tag("div.part", prompt(label, part), boxes, notes, data_label=label, data_rule=part.rule)


def _box(label: str, name: str, box: Box) -> Markup:
    return _input(
        name_=f"{label}.{name}",
        aria_label=f"{label}, {box.label}",
        aria_describedby=f"advice-{label}",
        data_kind=box.kind,
        data_pattern=box.form.pattern,
        data_advice=box.form.advice,
        maxlength=LONGEST,
        autocomplete="off",
        autocapitalize="off",
        autocorrect="off",
        spellcheck="false",
    )


def _grid(part: Part, cells: dict[str, Markup]) -> Markup:
    subqueries = list(dict.fromkeys(name.split(".")[1] for name in cells))
    rows = []
    for node in range(1, len(part.facts["generator"][0]) + 1):
        if str(node) in part.facts["silent_from"]:
            row = [tag("td.faint", "silent", colspan=len(subqueries))]
        else:
            row = [tag("td", cells[f"{node}.{s}"]) for s in subqueries]
        rows.append(tag("tr", tag("th", f"node {node}", scope="row"), row))
    head = tag("tr", tag("th", "subquery"), [tag("th", s, scope="col") for s in subqueries])
    return tag("div.scroll", tag("table.grid.queries.plan", tag("thead", head), tag("tbody", rows)))


def _input(**attributes: object) -> Markup:
    return Markup(str(tag("input", **attributes)).removesuffix("</input>"))


def _static(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")
