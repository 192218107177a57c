"""Problems whose answer is a table. Every student's has the same shape, with the nodes and stripes dealt afresh."""

from collections.abc import Collection, Sequence

from markupsafe import Markup

from ...checks.words import counted, named
from ...core import Cell, Code, Progress, QueryTable, RobustPIR, Scheme, pad, stripe
from ...core.planner import assign
from ...display import drawing
from ...display.markup import join, subscript, tag
from ..marking.sets import Part, Problem
from .chance import Chance
from .parts import Q, numbers, plan, problem, storage, which_nodes

_RULE = (
    "In each subquery, give each part to a different eligible node, under a fresh pad, and send that pad alone to k "
    "other nodes. A node is eligible unless it has delivered, or been asked for, a value of the same stripe or pad."
)


def dealt(chance: Chance, shape: Sequence[str], alpha: int) -> tuple[QueryTable, list[int]]:
    """A Layer 1, and the node that each row of `shape` went to. A row has a stripe's digit, or a dot, for each cell."""
    nodes, stripes = chance.distinct(len(shape), 1, len(shape)), chance.distinct(alpha, 1, alpha)
    rows = {
        node: [pad(s) if mark == "." else pad(s) + stripe(stripes[int(mark) - 1]) for s, mark in enumerate(row, 1)]
        for node, row in zip(nodes, shape, strict=True)
    }
    return QueryTable(rows[node] for node in sorted(rows)), nodes


def next_layer(prompt: str, scheme: Scheme, so_far: Progress) -> Part:
    key = scheme.plan(so_far)
    assert not isinstance(key, QueryTable)
    lost = ", ".join(subscript(part) for part in so_far.missing)
    return plan(prompt, scheme.code, scheme.alpha, so_far, key, f"The lost parts are values of {lost}. {_RULE}")


def _after(so_far: Progress, table: QueryTable, silent: Collection[int]) -> Progress:
    return so_far.after(table, set(so_far.live).difference(silent))


def _shown(so_far: Progress) -> Markup:
    return drawing.draw(so_far.table, lost=so_far.lost)


def _scheme(n: int, k: int, alpha: int) -> RobustPIR:
    return RobustPIR(Code.reed_solomon(n, k, Q), nu=0, alpha=alpha)


def _setting(scheme: Scheme) -> Markup:
    code = scheme.code
    text = f"Files have α = {scheme.alpha} stripes, on this ({code.n},{code.k}) MDS code over GF({Q})."
    return join(tag("p", text), storage(code))


def _layer_2(chance: Chance, title: str, k: int, alpha: int, shape: Sequence[str], silent: int) -> Problem:
    """The first rows of `shape` are the silent ones."""
    (table, nodes), scheme = dealt(chance, shape, alpha), _scheme(len(shape), k, alpha)
    so_far = _after(Progress.start(table.n), table, nodes[:silent])
    question = f"Here is Layer 1, which {named('node', nodes[:silent])} did not answer."
    prompt = "Plan a private Layer 2 at the least download."
    return problem(title, [_setting(scheme), question, _shown(so_far)], next_layer(prompt, scheme, so_far))


def one_silent(chance: Chance) -> Problem:
    return _layer_2(chance, "One silent node", 2, 6, ["13.", "1.5", "2.6", "24.", ".35", ".46"], silent=1)


def two_silent(chance: Chance) -> Problem:
    return _layer_2(chance, "Two silent nodes", 2, 4, ["1.", "23", "14", "2.", ".3", ".4"], silent=2)


def three_blocks(chance: Chance) -> Problem:
    return _layer_2(
        chance, "Three blocks to a stripe", 3, 4, ["12.", "1.4", "13.", "2.4", ".23", ".3.", "..4"], silent=1
    )


def table_ii(chance: Chance) -> Problem:
    return _layer_2(chance, "Table II, shuffled", 3, 2, ["1.2", "21.", ".21", "...", "..."], silent=1)


def who_can_give_a_pad(chance: Chance) -> Problem:
    table, nodes = dealt(chance, ["..", ".3", ".4", "1.", "1.", "13", "24", "24", "23"], alpha=4)
    so_far = _after(Progress.start(table.n), table, nodes[:1])
    parts = []
    for part in (pad(1), pad(2)):
        holders = so_far.holders(part)
        prompt = f"List every node that is eligible for the lost value of the interference of {subscript(part)}."
        working = f"Any live node will do, but for {named('node', holders)}, which answered that pad alone."
        parts.append(which_nodes(prompt, 1, set(so_far.live) - holders, working))
    question = f"This is Layer 1 on a (9,3) MDS code, and node {nodes[0]} is silent."
    return problem("Whom to ask", [question, _shown(so_far)], *parts)


def finish_layer_1(chance: Chance) -> Problem:
    table, _ = dealt(chance, ["13", "1.", "23", "2.", ".2", ".4", ".."], alpha=4)
    scheme, so_far = _scheme(7, 3, alpha=4), _after(Progress.start(7), table, ())
    lacking = [stripe(s) for s in range(1, 5) for _ in range(3 - len(so_far.holders(stripe(s))))]
    key = scheme.with_pads(assign(lacking, so_far.live, 3, so_far.holders), so_far)
    working = f"A stripe must come from 3 different nodes, so {', '.join(map(subscript, lacking))} are lacking. {_RULE}"
    prompt = "Finish it, so that it is private and decodes at the least download."
    return problem(
        "Finish Layer 1",
        [_setting(scheme), "Every node answers. Here is the start of a Layer 1.", _shown(so_far)],
        plan(prompt, scheme.code, 4, so_far, key, working, is_new=False),
    )


def late_failure(chance: Chance) -> Problem:
    table, nodes = dealt(chance, ["13.", "1.5", "2.6", "24.", ".35", ".46"], alpha=6)
    scheme, first = _scheme(6, 2, alpha=6), _after(Progress.start(6), table, nodes[:1])
    table = table.with_layer(scheme.plan(first))
    late = chance.shuffled(node for node in first.live if _has_stripe(table[node, 4]))[0]
    so_far = _after(first, table, [late])
    question = f"Node {nodes[0]} never answers, and node {late} answers Layer 1 but not Layer 2."
    prompt = "Plan a private Layer 3. For full marks, send at most 3 cells."
    return problem("A late failure", [_setting(scheme), question, _shown(so_far)], next_layer(prompt, scheme, so_far))


def _has_stripe(cell: Cell | None) -> bool:
    return any(symbol.is_wanted for _, symbol in cell or ())


def forgetful_planner(chance: Chance) -> Problem:
    """Steps 4 and 5 of the lesson, with failures that tell them apart."""
    while True:
        table, _ = dealt(chance, "...111222", alpha=2)
        silent = chance.distinct(4, 1, 9)
        so_far = _after(Progress.start(9), table, silent)
        forgetful, careful = (_asked(so_far, remembers=remembers) for remembers in (False, True))
        if len(set(zip(so_far.missing, forgetful, strict=True))) < len(forgetful):
            break
    labels = [f"part {place}, {subscript(part)}" for place, part in enumerate(so_far.missing, 1)]
    question = (
        f"This is Layer 1 on a (9,3) MDS code, and {named('node', silent)} are silent. The missing parts are "
        f"{', '.join(map(subscript, so_far.missing))}. A planner cuts that list into groups of two, each for one "
        "subquery. It gives each part in turn to the first eligible node that carries nothing yet in that subquery."
    )
    return problem(
        "A planner by hand",
        [question, _shown(so_far)],
        numbers(
            "As in step 4, only the holders from Layer 1 are not eligible. Which node is asked for each part?",
            2,
            dict(zip(labels, forgetful, strict=True)),
            "The second group knows nothing of the first, so one node is asked twice for the same part.",
        ),
        numbers(
            "As in step 5, a node counts as a holder once it is asked. Which node is asked for each part now?",
            2,
            dict(zip(labels, careful, strict=True)),
            "The first group is as before. In the second, skip a node that was asked for the same stripe or pad.",
        ),
    )


def _asked(so_far: Progress, *, remembers: bool) -> list[int]:
    """The node for each missing part, in groups of two."""
    held = {part: set(so_far.holders(part)) for part in so_far.missing}
    asked: list[int] = []
    for place, part in enumerate(so_far.missing):
        carrying = asked[place - place % 2 :]
        node = min(set(so_far.live).difference(held[part], carrying))
        asked.append(node)
        if remembers:
            held[part].add(node)
    return asked


def weak_pairs(chance: Chance) -> Problem:
    """Three of the six live nodes store multiples of one combination, and two those of another."""
    x, y, z, *others = chance.distinct(6, 1, Q - 1)
    columns = [[c, c * slope % Q] for slope, c in zip([x, y, x, y, x, z, *others], chance.picks(9, 1, 5), strict=True)]
    return _own_table(chance, "A code that is not MDS", columns, [0, 0, 1, 1, 2, 2])


def weak_triples(chance: Chance) -> Problem:
    live = [[1, 0, 0], [1, 1, 0], [0, 0, 1], [0, 1, 0], [1, 1, 0], [0, 0, 1]]
    order = chance.distinct(3, 0, 2)
    columns = [[column[i] for i in order] for column in [*live, [1, 0, 1], [0, 1, 1], [1, 1, 1]]]
    return _own_table(chance, "Copies and parities", columns, [0, 0, 0, 1, 1, 1])


def _own_table(chance: Chance, title: str, columns: list[list[int]], asked: list[int]) -> Problem:
    """`asked` has the stripe, or 0, that the key asks of each of the first columns. The other columns are silent."""
    nodes, alpha = chance.distinct(len(columns), 1, len(columns)), max(asked)
    code = Code(list(zip(*(column for _, column in sorted(zip(nodes, columns, strict=True))), strict=True)), Q)
    silent = nodes[len(asked) :]
    key = [{node: pad(1) + stripe(s) if s else pad(1) for node, s in zip(nodes, asked, strict=False)}]
    question = (
        f"This code over GF({Q}) is not MDS, like that of exercise 9.1. A file has {counted(alpha, 'stripe')} of "
        f"{code.k} symbols, and {named('node', silent)} are known to be silent."
    )
    working = (
        f"Split the live nodes into groups of {code.k} with independent columns. "
        "One group gets the pad alone, and each other group is asked for a stripe."
    )
    prompt = "Write a private table that decodes. For full marks, send at most 6 cells."
    so_far = Progress(QueryTable([[]] * code.n), (), (frozenset(silent),))
    return problem(title, [question, storage(code)], plan(prompt, code, alpha, so_far, key, working))
