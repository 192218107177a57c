"""The rubric. Answers are judged by the maths, and one that fails is given its counterexample."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from ...analysis.audit import audit
from ...analysis.rank_tests import values_lacking
from ...checks.words import counted, named
from ...core import Cell, Code, QueryTable, Term, in_field
from ...display import drawing
from ...notation.grammar import parse_cell
from ...schemes.custom import CustomScheme
from .boxes import Box, number_in
from .sets import Part

Given = Mapping[str, str]
"""The tidied text of each box of a part."""


class Score(NamedTuple):
    marks: int
    remark: str
    figure: str = ""  # HTML
    is_readable: bool = True


def score(label: str, part: Part, answers: Mapping[str, str]) -> Score:
    """The marks that a hand-in's answers earn for one part."""
    try:
        given = {name: box.read(answers.get(f"{label}.{name}", "")) for name, box in part.boxes.items()}
    except ValueError as error:
        return Score(0, f"{error}.", is_readable=False)
    if not any(given.values()):
        return Score(0, "Not answered.")
    empty = [part.boxes[name].label for name, text in given.items() if not text]
    if empty and part.rule in ("values", "equations"):
        return Score(0, f"Left empty: {', '.join(empty)}.")
    return {"values": _values, "equations": _equations, "leak": _leak, "plan": _plan}[part.rule](part, given)


def rubric(part: Part) -> str:
    """What the sheet says of part marks. A part of which it says nothing is right or wrong as a whole."""
    if part.rule == "leak":
        if "nodes" not in part.boxes:
            return "Any witness earns full marks."
        who = part.boxes["nodes"].label
        return f"Naming the right {who} earns 1, and adding any witness earns all {part.marks}."
    if part.rule == "plan":
        text = f"Any private plan that decodes earns {part.marks}, or {part.marks // 2} if it downloads too much. "
        if _for_a_near_miss(part):
            text += "One that is private, does not download too much, and is just one equation short earns "
            text += f"{_for_a_near_miss(part)}. "
        return text + "Any other earns 0."
    return ""


def _for_a_near_miss(part: Part) -> int:
    """Where only one equation is lacking, doing nothing would be one short."""
    return part.marks // 3 if part.facts["lacking"] > 1 else 0


def _values(part: Part, given: Given) -> Score:
    faults = [_fault(box, given[name], part.facts.get("modulo", 0)) for name, box in part.boxes.items()]
    if any(faults):
        return Score(0, " ".join(filter(None, faults)))
    return Score(part.marks, "Right.")


def _fault(box: Box, text: str, modulo: int) -> str:
    """What is wrong with one box, or nothing."""
    if box.kind == "nodes":
        return _fault_in_nodes(set(_nodes(text)), set(_nodes(box.key)))
    if box.kind == "bits":
        pairs = zip(re.sub("[^01]", "", text), box.key, strict=True)
        places = [place for place, (typed, right) in enumerate(pairs, 1) if typed != right]
        return f"It is wrong at {named('bit', places)}, counting from the left." if places else ""
    error = number_in(text) - Fraction(box.key)
    if modulo:
        error %= modulo
    if "." in text and "/" in box.key:  # a fraction may be rounded to two decimals
        if abs(error) <= Fraction(1, 200):
            return ""
        if abs(error) <= Fraction(1, 20):
            return f"For “{box.label}”, {text} is close, but not right to two decimals."
    return f"For “{box.label}”, {text} is wrong." if error else ""


def _fault_in_nodes(listed: set[int], right: set[int]) -> str:
    sentences = []
    if listed - right:
        sentences.append(f"The list should not have {named('node', listed - right)}.")
    if right - listed:
        sentences.append(f"The list lacks {named('node', right - listed)}.")
    return " ".join(sentences)


def _nodes(text: str) -> list[int]:
    return sorted({int(node) for node in re.findall("[0-9]+", text)})


def _equations(part: Part, given: Given) -> Score:
    q, unknowns = part.facts["modulo"], [int(text) for text in given.values()]
    if part.facts["nonzero"] and not any(x % q for x in unknowns):
        return Score(0, f"Modulo {q} that is zero, and something else was asked for.")
    for equation in part.facts["equations"]:
        found = sum(c * x for c, x in zip(equation["coefficients"], unknowns, strict=True)) % q
        if found != equation["value"]:
            return Score(0, f"With your numbers {equation['of']} would be {found}, but it is {equation['value']}.")
    return Score(part.marks, "Right.")


def _leak(part: Part, given: Given) -> Score:
    """The weights belong to the cells of the leaking nodes, by node and then by subquery."""
    code, table = _code(part), QueryTable(part.facts["rows"])
    leaking, for_naming = part.facts["nodes"], int("nodes" in given)
    if "nodes" in given and (nodes := _nodes(given["nodes"])) != leaking:
        if not nodes or nodes[0] < 1 or nodes[-1] > table.n or len(nodes) != len(leaking):
            return Score(0, f"Name {counted(len(leaking), 'node')}, from 1 to {table.n}.")
        # The problem is set so that no other group of this size learns anything.
        return Score(0, f"At {named('node', nodes)}, no sum cancels the pads and leaves a stripe.")
    cells = [cell for node in leaking for cell in table.rows()[node - 1] if cell]
    weights = [int(text or 0) for name, text in given.items() if name != "nodes"]
    terms = [Term(w * c, symbol) for w, cell in zip(weights, cells, strict=True) for c, symbol in cell]
    total = _reduced(Cell(terms), code)
    credit = f"You rightly name {named('node', leaking)}. " if for_naming else ""
    if not total:
        return Score(for_naming, f"{credit}Your weights give the sum 0, which tells nothing.")
    if any(symbol.is_pad for _, symbol in total):
        return Score(for_naming, f"{credit}Your weights give {total}. A pad is left, so that looks random.")
    return Score(part.marks, f"Right: your weights give {total}, which is zero outside the wanted file.")


def _plan(part: Part, given: Given) -> Score:
    scheme, most = _as_scheme(part, given), part.facts["most"]
    report = audit(scheme, down={int(node): layer for node, layer in part.facts["silent_from"].items()})
    marked = report.leak.weights if report.leak else ()
    figure = drawing.draw(report.table, lost=report.progress.lost, marked=marked)
    if not report.private:
        return Score(0, f"It is not private: {report.why_not_private}.", figure)
    cost = f"{report.download} cells are answered in all, and {most} are enough"
    if report.decodable and report.download <= most:
        return Score(part.marks, f"Right: it is private and decodes, at cPoP {report.cpop}.", figure)
    if report.decodable:
        return Score(part.marks // 2, f"It is private and decodes, but downloads too much: {cost}.", figure)
    remark = f"It is private, but does not decode: {report.why_not_decodable}."
    if report.download > most:
        return Score(0, f"{remark} It also downloads too much: {cost}.", figure)
    short = values_lacking(report.table, scheme, report.progress.heard)
    if short == 1:
        return Score(_for_a_near_miss(part), remark, figure)
    return Score(0, f"{remark} In all, the file is {short} equations short.", figure)


def _as_scheme(part: Part, given: Given) -> CustomScheme:
    """The student's subqueries come after the problem's own, which no hand-in can change."""
    code, facts = _code(part), part.facts
    subqueries: dict[int, dict[int, Cell]] = {}
    for name, text in given.items():
        node, subquery = map(int, name.split("."))
        subqueries.setdefault(subquery, {})
        if cell := _reduced(parse_cell(text) or Cell(), code):
            subqueries[subquery][node] = cell
    layers = [[dict(enumerate(column, 1)) for column in layer] for layer in facts["layers"]]
    layers[-1] += [subqueries[s] for s in sorted(subqueries)]
    while layers[-1] and not layers[-1][-1]:
        layers[-1].pop()
    return CustomScheme(lambda so_far: [*layers, []][so_far.layers], code, alpha=facts["alpha"])


def _code(part: Part) -> Code:
    return Code(part.facts["generator"], part.facts["modulo"])


def _reduced(cell: Cell, code: Code) -> Cell:
    """Every problem's field is prime, so any whole number will do for a coefficient."""
    return in_field(Cell(Term(c % code.gf.order, symbol) for c, symbol in cell), code.gf)
