"""The four problems that are set when no lesson is chosen. What a seed gives here is promised for ever."""

from markupsafe import Markup

from ...checks.words import named
from ...core import Code, QueryTable, RobustPIR, Run, pad
from ...display import drawing
from ...display.markup import html_matrix, join, tag
from ..marking.sets import Problem
from .chance import Chance
from .costs import stripes_and_costs
from .decoding import decode_run
from .parts import NODE_AND_WITNESS, problem, witness
from .plans import next_layer

N, K, ORDER = 5, 2, 7  # small enough to do by hand, and the same for all, so that the sets are equally hard


def problems(chance: Chance) -> tuple[Markup, list[Problem]]:
    """What heads the sheet, and the problems."""
    pick = chance.pick
    matrix = Code.reed_solomon(N, K, ORDER).matrix.astype(int)
    matrix[:, K:] *= (1 + chance.below(ORDER - 1, (K, 1))) * (1 + chance.below(ORDER - 1, (1, N - K)))
    scheme = RobustPIR(Code(matrix % ORDER, ORDER), nu=2)
    store = scheme.encode(chance.below(ORDER, (2, K, scheme.alpha)))
    nodes = chance.shuffled(range(1, N + 1))
    to_plan, to_decode = (scheme.retrieve(store, 1, down, seed=pick(0, 2**30)) for down in (nodes[:2], nodes[2:3]))

    # Every node gets a mix of two pads. One mix lacks the fresh pad, at a node that was asked for a stripe.
    extra = {node: pick(1, ORDER - 1) * pad(3) + pick(1, ORDER - 1) * pad(pick(1, 2)) for node in nodes}
    extra[pick(1, N - 1)] = pick(1, ORDER - 1) * pad(2) + pick(1, ORDER - 1) * pad(1)
    k = pick(2, 6)
    n = k + pick(4, 8)

    preamble = join(
        html_matrix(scheme.code.matrix, f"The generator of your {scheme.code}, for problems 2 to 4"),
        tag("p", "A file has 3 stripes, each of two symbols (a, b). Node j stores (a, b) times column j, modulo 7."),
    )
    flawed = scheme.table().with_layer([extra])
    question = "Here are the queries and the answers of another retrieval. Decode the file."
    decoding = decode_run("Decoding", [question], to_decode, marks=3)
    return preamble, [stripes_and_costs(n, k, 2), _planning(to_plan), decoding, _leak(flawed, scheme.code)]


def _planning(run: Run) -> Problem:
    so_far = run.progress.up_to(1)
    question = (
        f"Here is Layer 1, and {named('node', run.down)} are silent. Plan a private Layer 2 at the least download."
    )
    return problem(
        "Planning",
        [question, drawing.draw(so_far.table, lost=so_far.lost)],
        next_layer("Write Layer 2 alone.", run.scheme, so_far),
    )


def _leak(table: QueryTable, code: Code) -> Problem:
    return problem(
        "A leak",
        ["One node learns the wanted file from this table. Which, and how?", drawing.draw(table)],
        witness(NODE_AND_WITNESS, 5, table, who="node", code=code),
    )
