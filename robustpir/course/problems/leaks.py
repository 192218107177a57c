"""Problems in which a table has one flaw, which only a calculation shows."""

from itertools import combinations

import numpy as np

from ...checks.words import named
from ...core import Cell, QueryTable, Term, pad, stripe
from ...display import drawing
from ...display.markup import html_table
from ..marking.sets import Problem
from .chance import Chance
from .parts import A_WITNESS, NODE_AND_WITNESS, Q, numbers, problem, which_nodes, witness


def _ring(chance: Chance, *, leaks: bool) -> list[Cell]:
    """Three cells of two pads each. Their pads are dependent exactly when ace + bdf = 0."""
    a, b, c, d, e = chance.picks(5, 1, Q - 1)
    singular = -a * c * e * pow(b * d, -1, Q) % Q
    f = singular if leaks else singular * chance.pick(2, Q - 1) % Q
    cells = [a * pad(1) + b * pad(2), c * pad(2) + d * pad(3), f * pad(1) + e * pad(3)]
    cells[chance.pick(0, 2)] += stripe(1)
    return cells


def find_the_leak(chance: Chance) -> Problem:
    table = QueryTable(chance.shuffled(_ring(chance, leaks=place == 0) for place in range(4)))
    return problem(
        "Find the leak",
        [f"This table is over GF({Q}). Every cell has pads, and yet one node learns the file.", drawing.draw(table)],
        witness(NODE_AND_WITNESS, 4, table, who="node"),
    )


def use_the_leak(chance: Chance) -> Problem:
    table = QueryTable([_ring(chance, leaks=True)])
    wanted = chance.pick(1, 6)
    vectors = {pad(s): chance.below(Q, (6,)).astype(int) for s in (1, 2, 3)}
    vectors[stripe(1)] = np.eye(6, dtype=int)[wanted - 1]
    rows = []
    for (_, subquery), cell in table.cells():
        query = np.sum([c * vectors[Cell([Term(1, symbol)])] for c, symbol in cell], axis=0) % Q
        rows.append((subquery, drawing.cell_html(cell), ", ".join(map(str, query))))
    question = (
        f"You are a node, and hold 6 files of one stripe over GF({Q}). You know your cells, and get these queries."
    )
    return problem(
        "Use the leak",
        [question, html_table(["subquery", "cell", "query"], rows)],
        witness(f"Give {A_WITNESS}.", 3, table),
        numbers("Which file is wanted?", 1, {"file": wanted}, "Weight the queries alike: one entry is not zero."),
    )


def guilty_pair(chance: Chance) -> Problem:
    slopes, scales = chance.distinct(5, 1, Q - 1), chance.distinct(6, 2, Q - 1)
    cells = [c * pad() + (c * x % Q) * pad(letter="v") for c, x in zip(scales, [slopes[0], *slopes], strict=True)]
    for place in (0, 2, 3):
        cells[place] += stripe(1)
    table = QueryTable([cell] for cell in chance.shuffled(cells))
    question = f"This subquery over GF({Q}) should be private against any two nodes, but one pair learns the file."
    return problem(
        "The guilty pair",
        [question, drawing.draw(table)],
        witness(f"Name the pair, and give {A_WITNESS}.", 4, table, t=2, who="nodes"),
    )


def one_too_many(chance: Chance) -> Problem:
    cells = [pad() + x * pad(letter="v") for x in chance.distinct(3, 2, Q - 1)]
    cells[chance.pick(0, 2)] += stripe(1)
    table = QueryTable([cell] for cell in cells)
    return problem(
        "One colluder too many",
        [f"This subquery over GF({Q}) is private against any two nodes, but all three collude.", drawing.draw(table)],
        witness(f"Give {A_WITNESS}.", 3, table, t=3),
    )


def fatal_triple(chance: Chance) -> Problem:
    """Cells u + x·e₁ + y·e₂ decode unless their points (x, y) lie on a line."""
    while True:
        points = list(zip(chance.distinct(5, 1, Q - 1), chance.distinct(5, 1, Q - 1), strict=True))
        lines = [nodes for nodes in combinations(range(1, 6), 3) if _on_a_line(*(points[j - 1] for j in nodes))]
        if len(lines) == 1:
            break
    table = QueryTable([pad() + x * stripe(1) + y * stripe(2)] for x, y in points)
    question = (
        f"Five nodes hold copies over GF({Q}), as in exercise 9.2. The author of this subquery claims that "
        "any three answers give both stripes."
    )
    working = f"The cells of {named('node', lines[0])} are dependent: their differences are multiples of each other."
    return problem(
        "Test a claim",
        [question, drawing.draw(table)],
        which_nodes("For which three nodes is that false?", 2, lines[0], working),
    )


def _on_a_line(p: tuple[int, int], q: tuple[int, int], r: tuple[int, int]) -> bool:
    return ((q[0] - p[0]) * (r[1] - p[1]) - (r[0] - p[0]) * (q[1] - p[1])) % Q == 0
