"""Problems on queries and answers as plain vectors."""

import numpy as np

from ...display.markup import html_table, subscript
from ..marking.sets import Problem
from .chance import Chance
from .parts import Q, bit_text, bits, by_node, numbers, problem, vector

_KEYED = (
    "Four nodes hold copies of 4 files, of 3 stripes each, and the client runs the scheme of digits. A query has a "
    "digit for each file: 0, 1 or 2 picks its stripe 1, 2 or 3, and 3 leaves it out. A node returns the sum of the "
    "stripes picked. Node j gets the key with j − 1 added to the wanted file's digit, modulo 4."
)


def two_servers(chance: Chance) -> Problem:
    files = chance.below(2, (8, 8))
    query = np.array(chance.shuffled([0, 1] * 4))
    wanted = chance.shuffled(np.flatnonzero(query).tolist())[0]
    other = query ^ (np.arange(8) == wanted)
    listing = html_table(["file", "bits"], [(f, bit_text(file)) for f, file in enumerate(files, 1)])
    question = f"Two servers hold these files. You want file {wanted + 1}, and server 1 gets {bit_text(query)}."
    adding = "Add the files at which its query has a 1, bit by bit, with 1 + 1 = 0."
    return problem(
        "Two servers",
        [question, listing],
        bits("What does server 2 get?", 2, other.tolist(), f"Flip bit {wanted + 1}, counting from the left."),
        bits("What does server 1 answer?", 2, (query @ files % 2).tolist(), adding),
        bits("What does server 2 answer?", 2, (other @ files % 2).tolist(), adding),
    )


def servers_compare_notes(chance: Chance) -> Problem:
    query, wanted = chance.below(2, (16,)), chance.pick(1, 16)
    answer, file = chance.below(2, (2, 8))
    rows = [(1, query, answer), (2, query ^ (np.arange(1, 17) == wanted), answer ^ file)]
    notes = html_table(["server", "query", "answer"], [(j, bit_text(q), bit_text(a)) for j, q, a in rows])
    return problem(
        "The servers compare notes",
        ["Two servers with the same 16 files show each other what they got and what they sent.", notes],
        numbers("Which file was wanted?", 1, {"file": wanted}, "It is where the queries differ."),
        bits("What does that file hold?", 2, file.tolist(), "Add the answers: every other file cancels."),
    )


def three_servers(chance: Chance) -> Problem:
    masked, first, second = chance.below(2, (3, 8))
    rows = chance.shuffled([("u", masked), ("u + e₁", masked ^ first), ("u + e₂", masked ^ second)])
    traffic = html_table(["server", "query", "answer"], [(j, q, bit_text(a)) for j, (q, a) in enumerate(rows, 1)])
    return problem(
        "Three servers",
        ["Each file is now cut into two stripes, and e₁ and e₂ select those of the wanted file.", traffic],
        bits("Find the first stripe.", 2, first.tolist(), "Add the answers to u and to u + e₁."),
        bits("Find the second stripe.", 2, second.tolist(), "Add the answers to u and to u + e₂."),
    )


def queries_in_numbers(chance: Chance) -> Problem:
    pad, shard = chance.picks(6, 1, Q - 1), chance.picks(6, 1, Q - 1)
    wanted, stripe = chance.pick(1, 3), chance.pick(1, 2)
    row = 2 * (wanted - 1) + stripe
    query = [entry + (place == row) for place, entry in enumerate(pad, 1)]
    answers = {"to u": int(np.dot(pad, shard)), f"to u + e{subscript(stripe)}": int(np.dot(query, shard))}
    question = (
        f"Over GF({Q}), a node's shard is {tuple(shard)}: one symbol for each of the 2 stripes of file 1, "
        f"then of file 2, then of file 3. You want file {wanted}, and the pad is u = {tuple(pad)}."
    )
    return problem(
        "A cell in numbers",
        [question],
        vector(f"Write out u + e{subscript(stripe)}.", 3, query, f"Add 1 to entry {row}."),
        numbers("What would the node answer?", 4, answers, "Multiply entry by entry, and add up.", Q),
    )


def every_file_fits(chance: Chance) -> Problem:
    seen, (c, d) = chance.picks(4, 0, Q - 1), chance.picks(2, 2, Q - 1)
    parts = []
    for wanted in sorted(chance.distinct(2, 1, 4)):
        pad = [(entry - d * (f == wanted)) * pow(c, -1, Q) for f, entry in enumerate(seen, 1)]
        working = f"Subtract {d} from entry {wanted}, and divide every entry by {c}."
        parts.append(vector(f"If file {wanted} is wanted, what was u?", 2, pad, working))
    question = (
        f"There are 4 files of one stripe, over GF({Q}). A node knows that its cell is {c}u + {d}e₁, and receives "
        f"{tuple(seen)}. Show that this fits either of two files, with one pad for each."
    )
    return problem("Every file fits", [question], *parts)


def _key(chance: Chance) -> list[int]:
    """Its digits add up to 0, modulo 4. At most the last leaves a file out, so every node has something to send."""
    digits = chance.picks(3, 0, 2)
    return [*digits, -sum(digits) % 4]


def keyed_queries(chance: Chance) -> Problem:
    key, (wanted, other), node = _key(chance), chance.distinct(2, 1, 4), chance.pick(2, 4)
    query = [digit + (node - 1) * (f == wanted) for f, digit in enumerate(key, 1)]
    other_key = [digit - (node - 1) * (f == other) for f, digit in enumerate(query, 1)]
    prompt = f"Which key would send node {node} that same query if file {other} were wanted?"
    return problem(
        "Queries without pads",
        [_KEYED, f"The key is {tuple(key)}, and you want file {wanted}."],
        vector(f"What does node {node} get?", 2, query, f"Add {node - 1} to file {wanted}'s digit, modulo 4.", 4),
        vector(prompt, 2, other_key, f"Subtract {node - 1} from file {other}'s digit in the query, modulo 4.", 4),
    )


def keyed_answers(chance: Chance) -> Problem:
    key, wanted = _key(chance), chance.pick(1, 4)
    others, stripes = chance.pick(1, Q - 1), [*chance.picks(3, 0, Q - 1), 0]
    answers = [(others + stripes[(key[wanted - 1] + shift) % 4]) % Q for shift in range(4)]
    working = f"Node {4 - key[wanted - 1]} has the digit 3 for file {wanted}: subtract its answer from the others."
    question = f"The scheme is the same, over GF({Q}). Now the key is {tuple(key)}, and you want file {wanted}."
    return problem(
        "Answers without pads",
        [question, by_node({"answers": answers})],
        numbers("Decode the file.", 4, {f"stripe {s}": stripes[s - 1] for s in (1, 2, 3)}, working, Q),
    )
