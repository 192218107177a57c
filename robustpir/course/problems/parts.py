"""What problems are built from: a part for each rule of marking, and ways to show a code."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import product

from markupsafe import Markup

from ...analysis.audit import audit
from ...core import Cell, Code, Layer, Progress, QueryTable
from ...display.markup import combination, html_table, join, tag
from ..marking.boxes import Box
from ..marking.sets import Part, Problem

Q = 11  # small enough to work by hand, and large enough that two students' answers seldom agree
SPARE_SUBQUERIES = 2  # so that the grid does not dictate the plan
Keys = Mapping[str, int | Fraction]  # the right number for each box, by its label
A_WITNESS = "a witness: weights that cancel every pad and leave a stripe"
NODE_AND_WITNESS = f"Name the node, and give {A_WITNESS}."
ARITHMETIC = tag(
    "p",
    f"Where a problem is over GF({Q}), work modulo {Q}. To divide, these pairs multiply to 1: ",
    ", ".join(f"{x}·{pow(x, -1, Q)}" for x in range(2, Q) if x <= pow(x, -1, Q)),
    ".",
)


def problem(title: str, question: list[object], *parts: Part, solution: object = "") -> Problem:
    """Each plain string of `question` becomes a paragraph."""
    pieces = [piece if isinstance(piece, Markup) else tag("p", piece) for piece in question]
    return Problem(title, join(pieces), list(parts), join(solution))


def numbers(prompt: str, marks: int, keys: Keys, working: str, modulo: int = 0) -> Part:
    """Each key is an element of a field if there is a `modulo`. Otherwise an int is a count, and a Fraction a ratio."""
    boxes = []
    for label, key in keys.items():
        if modulo:
            boxes.append(Box(label, "whole", str(key % modulo)))
        else:
            boxes.append(Box(label, "number" if isinstance(key, Fraction) else "count", str(key)))
    return Part(prompt, marks, "values", _numbered(boxes), working, {"modulo": modulo})


def vector(prompt: str, marks: int, entries: Iterable[int], working: str, modulo: int = Q) -> Part:
    return numbers(prompt, marks, {f"entry {i}": entry for i, entry in enumerate(entries, 1)}, working, modulo)


def bits(prompt: str, marks: int, key: Sequence[int], working: str) -> Part:
    return Part(prompt, marks, "values", {"1": Box(f"{len(key)} bits", "bits", bit_text(key), len(key))}, working)


def which_nodes(prompt: str, marks: int, key: Iterable[int], working: str) -> Part:
    return Part(prompt, marks, "values", {"1": _nodes_box("nodes", key)}, working)


def two_symbols(
    prompt: str, marks: int, code: Code, values: Mapping[int, int], working: str, of: str, names: Sequence[str] = "ab"
) -> Part:
    """Asks for the two symbols that these nodes would store as `values`, and not for (0, 0) if there is another pair.

    `of` names such a value, with {} for the node, and `names` are those of the symbols.
    """
    q, columns = code.gf.order, code.matrix.T.tolist()
    equations = [{"of": of.format(j), "coefficients": columns[j - 1], "value": value} for j, value in values.items()]
    solutions = [
        (a, b)
        for a, b in product(range(q), repeat=2)
        if all((a * columns[j - 1][0] + b * columns[j - 1][1]) % q == value for j, value in values.items())
    ]
    boxes = [Box(label, "whole", str(key)) for label, key in zip(names, solutions[-1], strict=True)]
    system = " and ".join(f"{combination(columns[j - 1], names)} = {value}" for j, value in values.items())
    facts = {"modulo": q, "equations": equations, "nonzero": len(solutions) > 1}
    return Part(prompt, marks, "equations", _numbered(boxes), f"{working} Solve {system}, modulo {q}.".strip(), facts)


def witness(prompt: str, marks: int, table: QueryTable, t: int = 1, who: str = "", code: Code | None = None) -> Part:
    """Asks for the weights of the only leak to t nodes and, in a box labelled `who`, for those nodes."""
    code = code or Code.replication(table.n, Q)
    leak = audit(table, code, t=t).leak_by_rank
    assert leak
    nodes = sorted(leak.nodes)
    boxes = {"nodes": _nodes_box(who, nodes)} if who else {}
    for place, at in enumerate(product(nodes, range(1, table.d + 1)), 1):
        if len(nodes) == 1:
            label = f"weight of subquery {at[1]}"
        elif who:  # the label must not tell which nodes they are
            label = f"weight of the {('lower', 'higher')[nodes.index(at[0])]} node"
        else:
            label = f"weight of node {at[0]}"
        boxes[str(place)] = Box(label, "whole", str(leak.weights.get(at, 0) % code.gf.order))
    facts = _of_code(code) | {"rows": [_texts(row) for row in table.rows()], "nodes": nodes}
    return Part(prompt, marks, "leak", boxes, f"The pads cancel at {leak}. Any non-zero multiple will do.", facts)


def plan(
    prompt: str, code: Code, alpha: int, so_far: Progress, key: Layer, working: str, *, is_new: bool = True
) -> Part:
    """Asks for the subqueries that follow `so_far`, as a new layer or in its last. `key` downloads the least."""
    table, planned = so_far.table, list(key)
    boxes = {
        f"{node}.{s}": Box(f"node {node}, subquery {s}", "cell", str(cells.get(node) or ""), alpha)
        for node in so_far.live
        for s, cells in enumerate(planned + [{}] * SPARE_SUBQUERIES, table.d + 1)
    }
    layers = [[_texts(table.columns[s - 1]) for s in layer] for layer in table.layers]
    facts = _of_code(code) | {
        "alpha": alpha,
        "layers": [*layers, []] if is_new else layers,
        "silent_from": {str(node): layer for node, layer in so_far.cut_in.items()},
        "lacking": sum(len(cell) > 1 for cells in planned for cell in cells.values() if cell),
        "most": sum(so_far.load()) + sum(bool(box.key) for box in boxes.values()),
    }
    return Part(prompt, 6, "plan", boxes, working, facts)


def storage(code: Code) -> Markup:
    """What each node stores of a stripe."""
    return by_node({"stores": [combination(column, "abc") for column in code.matrix.T.tolist()]})


def by_node(rows: Mapping[str, Sequence[object]]) -> Markup:
    n = len(next(iter(rows.values())))
    return html_table(["node", *range(1, n + 1)], [[title, *row] for title, row in rows.items()])


def bit_text(entries: Iterable[int]) -> str:
    return "".join(map(str, entries))


def _nodes_box(label: str, nodes: Iterable[int]) -> Box:
    return Box(label, "nodes", ", ".join(map(str, sorted(nodes))))


def _numbered(boxes: list[Box]) -> dict[str, Box]:
    return {str(place): box for place, box in enumerate(boxes, 1)}


def _of_code(code: Code) -> dict[str, object]:
    return {"generator": code.matrix.tolist(), "modulo": code.gf.order}


def _texts(cells: Iterable[Cell | None]) -> list[str | None]:
    return [str(cell) if cell else None for cell in cells]
