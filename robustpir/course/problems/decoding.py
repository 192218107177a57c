"""Problems on codewords: encoding, decoding, and finding who lied."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from ...checks.words import named
from ...core import Code, Position, QueryTable, RobustPIR, Run, Scheme, pad, stripe
from ...display import drawing
from ...display.markup import join, subscript, tag
from ...schemes.written import TableScheme
from ..marking.sets import Part, Problem
from .chance import Chance
from .parts import Q, by_node, numbers, problem, storage, two_symbols, which_nodes
from .plans import dealt

_STORED = f"Over GF({Q}), the nodes store these combinations of a stripe's symbols (a, b)."


def line_code(chance: Chance, n: int) -> Code:
    """An (n,2) MDS code, in which each node stores a + xb for an x of its own."""
    return Code([[1] * n, chance.distinct(n, 2, Q - 1)], Q)


def encode(chance: Chance) -> Problem:
    code, (a, b) = line_code(chance, 4), chance.picks(2, 2, Q - 1)
    stored = {f"node {j}": value for j, value in enumerate(code.encode([a, b]).tolist(), 1)}
    part = numbers(f"Encode a = {a} and b = {b}.", 3, stored, f"Put them in, and take the remainder by {Q}.", Q)
    return problem("Encoding", [_STORED, storage(code)], part)


def erasures(chance: Chance) -> Problem:
    code, parts = line_code(chance, 6), []
    for which in ("one stripe", "another"):
        stored = code.encode(chance.picks(2, 1, Q - 1)).tolist()
        i, j = sorted(chance.distinct(2, 1, 6))
        prompt = f"Of {which}, node {i} has {stored[i - 1]} and node {j} has {stored[j - 1]}. Find that stripe."
        parts.append(two_symbols(prompt, 3, code, {i: stored[i - 1], j: stored[j - 1]}, "", "node {}'s symbol"))
    return problem("Any two nodes will do", [_STORED, storage(code)], *parts)


def weak_code(chance: Chance) -> Problem:
    slopes, scales = chance.distinct(6, 1, Q - 1), chance.distinct(6, 2, Q - 1)
    i, j = sorted(chance.distinct(2, 1, 6))
    slopes[j - 1] = slopes[i - 1]
    code = Code([scales, [scale * slope % Q for scale, slope in zip(scales, slopes, strict=True)]], Q)
    prompt = "Show it: give a stripe other than (0, 0) that they both store as 0."
    return problem(
        "A code with a flaw",
        [f"{_STORED} This code is not MDS.", storage(code)],
        which_nodes(
            "Which two nodes do not determine a stripe?", 2, [i, j], "One's column is a multiple of the other's."
        ),
        two_symbols(prompt, 1, code, {i: 0, j: 0}, "", "what one of the two stores"),
    )


def _run(chance: Chance, scheme: Scheme, down: Collection[int] = ()) -> Run:
    store = scheme.encode(1 + chance.below(Q - 1, (2, scheme.code.k, scheme.alpha)))
    return scheme.retrieve(store, 1, down, seed=chance.pick(0, 2**30))


def decode_run(title: str, question: Sequence[object], run: Run, *first_parts: Part, marks: int) -> Problem:
    """It shows a run whose symbols are single numbers, and asks for each stripe of its file, for `marks` each."""
    code, answers, parts = run.scheme.code, run.answers(), list(first_parts)
    for number, column in enumerate(np.asarray(run.file).T.tolist(), 1):
        stored = code.encode(column).tolist()
        holders = sorted(run.progress.holders(stripe(number)))
        working = f"Subtract the interference from the answers of {named('node', holders)} to e{subscript(number)}."
        values = {node: stored[node - 1] for node in holders}
        of = "node {}'s answer, less its interference,"
        parts.append(two_symbols(f"Find stripe {number}.", marks, code, values, working, of))

    def content(at: Position) -> Markup:
        return join(drawing.cell_html(run.table[at]), f" → {answers[at][0]}" if at in answers else "")

    table = drawing.draw(run.table, lost=run.progress.lost, content=content)
    return problem(title, [*question, table], *parts, solution=tag("pre", "\n".join(map(repr, run.steps))))


def _decode(title: str, run: Run) -> Problem:
    code, answers = run.scheme.code, run.answers()
    alone = {node: int(answers[node, 1][0]) for node in sorted(run.progress.holders(pad(1)))}
    prompt = "Find the interference of u₁. A is the column of all the a's that are stored, and B that of the b's."
    working = f"It is what {named('node', alone)} answer to u₁."
    interference = two_symbols(prompt, 2, code, alone, working, "the interference at node {}", ("u₁ᵀA", "u₁ᵀB"))
    question = [_STORED, storage(code), "Here are the queries of a retrieval, and their answers."]
    return decode_run(title, question, run, interference, marks=2)


def one_subquery(chance: Chance) -> Problem:
    table, _ = dealt(chance, "..1122", alpha=2)
    return _decode("One subquery", _run(chance, TableScheme(table, line_code(chance, 6))))


def two_layers(chance: Chance) -> Problem:
    return _decode("Two layers", _run(chance, RobustPIR(line_code(chance, 5), nu=2), [1]))


def four_nodes(chance: Chance) -> Problem:
    return _decode("As in Example 1", _run(chance, RobustPIR(line_code(chance, 4), nu=1), [chance.pick(3, 4)]))


def under_two_pads(chance: Chance) -> Problem:
    points, (u, v, first, second) = chance.distinct(4, 2, Q - 1), chance.picks(4, 1, Q - 1)
    asked = chance.shuffled([0, 0, 1, 2])
    cells = [pad() + x * pad(letter="v") for x in points]
    table = QueryTable([cell + stripe(s) if s else cell] for cell, s in zip(cells, asked, strict=True))
    answers = [(u + x * v + (0, first, second)[s]) % Q for x, s in zip(points, asked, strict=True)]
    bare = [node for node, s in enumerate(asked, 1) if not s]
    shown = drawing.draw(table, content=lambda at: join(drawing.cell_html(table[at]), f" → {answers[at[0] - 1]}"))
    prompt = "What would a node answer to u alone, and to v alone?"
    return problem(
        "Decoding under two pads",
        [f"Four nodes hold copies over GF({Q}), so k = 1. Here are their queries and their answers.", shown],
        numbers(prompt, 2, {"to u": u, "to v": v}, f"The answers of {named('node', bare)} are two equations.", Q),
        numbers("Decode the file.", 2, {"stripe 1": first, "stripe 2": second}, "Subtract the interference.", Q),
    )


class _Lies(NamedTuple):
    """Node j should answer I + jF."""

    code: Code
    true: dict[int, int]
    answers: dict[int, int]
    liars: list[int]

    def question(self, how_many: str) -> list[object]:
        text = (
            f"These nodes hold copies over GF({Q}), and node j gets u + je₁. So it should answer yⱼ = I + jF, where I "
            f"is the interference and F is the file. But {how_many} lied."
        )
        return [text, by_node({"answers": list(self.answers.values())})]

    def line(self, marks: int, working: str) -> Part:
        honest = {node: value for node, value in self.true.items() if node not in self.liars}
        of = "the answer of node {}, which is honest,"
        return two_symbols("Find I and F.", marks, self.code, honest, working, of, "IF")


def _lies(chance: Chance, n: int, liars: int) -> _Lies:
    code, lying = Code([[1] * n, list(range(1, n + 1))], Q), sorted(chance.distinct(liars, 1, n))
    true = dict(enumerate(code.encode(chance.picks(2, 1, Q - 1)).tolist(), 1))
    return _Lies(code, true, true | {node: (true[node] + chance.pick(1, Q - 1)) % Q for node in lying}, lying)


def one_liar(chance: Chance) -> Problem:
    lies = _lies(chance, 6, 1)
    y = lies.answers
    syndrome = {f"c{subscript(j)}": y[j] - 2 * y[j + 1] + y[j + 2] for j in range(1, 5)}
    prompt = "Work out the syndrome, whose checks are c₁ = y₁ − 2y₂ + y₃, c₂ = y₂ − 2y₃ + y₄, and so on."
    return problem(
        "One liar",
        lies.question("one"),
        numbers(prompt, 1, syndrome, "Take differences twice.", Q),
        which_nodes("Who lied?", 1, lies.liars, "The syndrome is a multiple of that node's column of the checks."),
        lies.line(3, "Leave the liar out."),
    )


def two_liars(chance: Chance) -> Problem:
    lies = _lies(chance, 6, 2)
    lower, higher = (lies.true[node] for node in lies.liars)
    owed = {"the lower node": lower, "the higher node": higher}
    return problem(
        "Two liars",
        lies.question("two"),
        lies.line(3, "Try the line through two answers, until four lie on it. No other line holds so many."),
        which_nodes("Who lied?", 1, lies.liars, "Those whose answers are off that line."),
        numbers("What should the liars have answered?", 1, owed, "Put each one's number j into I + jF.", Q),
    )
