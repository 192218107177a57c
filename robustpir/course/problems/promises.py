"""Problems on a stronger promise than the client's privacy, and on a weaker one."""

from fractions import Fraction

from ...display.markup import combination, html_table, subscript
from ..marking.sets import Problem
from .chance import Chance
from .parts import Q, numbers, problem


def other_file(chance: Chance) -> Problem:
    (a, b), x, y = chance.picks(2, 0, Q - 1), chance.pick(1, Q - 2), chance.pick(2, Q - 1)
    other = (b + chance.pick(1, Q - 1)) % Q
    rows = [(node, f"{first}, {y}", (first * a + y * b) % Q) for node, first in [(1, x), (2, x + 1)]]
    question = f"Two nodes hold copies of two files, a and b, of one symbol of GF({Q}). You ask for a."
    return problem(
        "More than you paid for",
        [question, html_table(["node", "query", "answer"], rows)],
        numbers(
            "The nodes have no shared row. Find both files.",
            3,
            {"a": a, "b": b},
            "The difference of the answers is a. Put it into node 1's equation.",
            Q,
        ),
        numbers(
            f"Suppose instead that each answer includes a shared row s. Which s would fit b = {other}?",
            1,
            {"s": y * (b - other)},
            "The difference is still a. Put it and this b into node 1's equation, with s added.",
            Q,
        ),
    )


def too_few_shared_rows(chance: Chance) -> Problem:
    while True:
        first, second, (v, w) = (chance.picks(2, 1, Q - 1) for _ in range(3))
        third = [-(v * x + w * y) % Q for x, y in zip(first, second, strict=True)]
        if all(third) and (first[0] * second[1] - first[1] * second[0]) % Q:  # so that only these weights will do
            break
    answers = chance.picks(3, 0, Q - 1)
    rows = [
        (i, f"u{subscript(i)}+{combination(noise, ['s₁', 's₂'])}", answer)
        for i, (noise, answer) in enumerate(zip([first, second, third], answers, strict=True), 1)
    ]
    question = f"A node holds a copy of the files, over GF({Q}). It hides three answers with only two shared rows."
    return problem(
        "Too few shared rows",
        [question, html_table(["subquery", "cell", "answer"], rows)],
        numbers(
            "Give the third answer the weight 1. Which weights for the other two cancel both shared rows?",
            3,
            {"weight of subquery 1": v, "weight of subquery 2": w},
            "The coefficients of s₁ give one equation, and those of s₂ another.",
            Q,
        ),
        numbers(
            "Those weights leave the interference of a vector that the client knows. What is its value?",
            1,
            {"value": v * answers[0] + w * answers[1] + answers[2]},
            "Weight the answers alike.",
            Q,
        ),
    )


def bits_and_guesses(chance: Chance) -> Problem:
    before, after = chance.pick(3, 6), chance.pick(1, 2)
    names, narrows = chance.pick(2, 9), chance.pick(2, 9)
    named, narrowed = Fraction(names, 20), Fraction(narrows, 20)
    question = (
        f"A library has {2**before} files, all equally likely. In {5 * names}% of retrievals, a node's view names the "
        f"wanted file. In {5 * narrows}% it leaves {2**after} files, equally likely. Otherwise it says nothing."
    )
    return problem(
        "Bits and guesses",
        [question],
        numbers(
            "Find the leakage.",
            2,
            {"bits": named * before + narrowed * (before - after)},
            f"The doubt starts at {before} bits, and ends at 0, {after} or {before}. Take the mean fall.",
        ),
        numbers(
            "How likely is the node's best guess to be right? Give a fraction, or a decimal from 0 to 1.",
            2,
            {"chance": named + narrowed / 2**after + (1 - named - narrowed) / 2**before},
            f"It is right with chance 1, 1/{2**after} or 1/{2**before}. Take the mean.",
        ),
    )
