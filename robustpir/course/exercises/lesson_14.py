"""Lesson 14: capacity."""

import re
import reprlib
import unicodedata
from collections import Counter
from fractions import Fraction
from itertools import count, product
from typing import Any

from ... import bounds
from ...analysis.audit import audit
from ...checks.words import counted, named
from ...core import Code
from ...proofs.leakage import Tell
from ...schemes.written import TableScheme
from ..judging import equal, integers, only_letters, passed, require, table
from .registry import exercise

Sum = frozenset[str]
"""One query, as the names of the stripes that it adds up, such as {"a3", "b2"}."""


@exercise("14.1")
@exercise("10.3")  # its number in older copies of the lessons
def _capacity(answer: Any) -> str:
    slips = {
        bounds.cpop(4, 2): "the limit for many files",
        bounds.optimal_cpop(4, 2, files=2): "the optimum for two files",
        bounds.optimal_cpop(4, 2, files=4): "the optimum for four files",
    }
    equal(answer, bounds.optimal_cpop(4, 2, files=3), "Sum m terms of the series, starting from 1", slips)
    return f"The paper's scheme pays {bounds.cpop(4, 2)}, however few files there are."


@exercise("14.2")
def _decode_by_hand(answer: Any) -> str:
    # Only b can be decoded: no answer involves a1 or a4.
    b1, b2, b3, b4 = integers(answer, 4, modulo=5)
    a2, a3 = 4, 2
    require((b2, b4) == (0, 1), "Of the file that can be decoded, two stripes came alone: put those in their places")
    for node, total, answered in [(1, a3 + b1, 0), (2, a2 + b3, 3)]:
        require(total % 5 == answered, f"With those stripes node {node}'s sum would be {total % 5}, not {answered}")
    return "File b was wanted. Neither row alone could have told you that."


@exercise("14.3")
def _digits(answer: Any) -> str:
    key, node, digits = [1, 3, 0], 3, integers(answer, 3)
    require(all(0 <= digit < 4 for digit in digits), "With four nodes, every digit is from 0 to 3")
    require(digits[::2] == key[::2], "The digits of the files that are not wanted stay as they are in the key")
    receiver = (digits[1] - key[1]) % 4 + 1
    require(receiver == node, f"That is the list for node {receiver}")
    return "Another key would give node 3 the same list for file 1, and yet another for file 3."


@exercise("14.4")
def _enough_copies(answer: Any) -> str:
    nodes = next(n for n in count(1) if 1 / bounds.optimal_cpop(n, 1, files=3) >= Fraction(9, 10))
    equal(answer, nodes, "Find the first n for which the reciprocal of the optimum for three files is at least 0.9")
    return f"Pads on as many nodes reach {1 / bounds.cpop(nodes, 1)}, for any number of files."


@exercise("14.5")
def _three_copies(answer: Any) -> str:
    rows = _sums(answer)
    for node, row in enumerate(rows, 1):
        stripes = [stripe for query in row for stripe in query]
        if repeated := sorted({stripe for stripe in stripes if stripes.count(stripe) > 1}):
            raise ValueError(f"Node {node} is asked about {repeated[0]} more than once")
        # With no stripe repeated, renumbering and sorting leave a node only the number of queries of each kind.
        alone = [stripe[0] for query in row if len(query) == 1 for stripe in query]
        require(
            alone.count("a") == alone.count("b"),
            f"It is not private: node {node} is asked for {counted(alone.count('a'), 'lone stripe')} of the wanted "
            f"file and {alone.count('b')} of the other, so it can tell them apart",
        )
    queries = [query for row in rows for query in row]
    missing = sorted({f"a{s}" for s in range(1, 10)} - _decoded(queries))
    require(not missing, f"It is private, but the answers do not give {', '.join(missing)}")
    cpop, optimum = Fraction(len(queries), 9), bounds.optimal_cpop(3, 1, files=2)
    require(cpop <= optimum, f"It is private and decodable, but takes {len(queries)} answers, and twelve are enough")
    return f"It is private and decodable, at cPoP {cpop}: the optimum for two files."


@exercise("14.6")
def _balanced_but_leaky(answer: Any) -> str:
    scheme = _with_both_cures(answer, nodes=1, files="ab", alpha=4)
    uneven = _uneven_kind(scheme, 1, "b")
    require(not uneven, f"The kinds do not balance: the node {uneven}")
    report = audit(scheme)
    require(report.private is not None, f"That is too large to judge: {report.why_not_private}")
    require(not report.private, "The kinds balance, but it is private: with the letters swapped, the orbit is the same")
    return "The kinds balance, and yet the node learns the file, from where the same stripe turns up again."


@exercise("14.7")
def _three_files(answer: Any) -> str:
    scheme = _with_both_cures(answer, nodes=2, files="abc", alpha=8)
    for node, other in product((1, 2), "bc"):
        uneven = _uneven_kind(scheme, node, other)
        require(not uneven, f"It is not private: node {node} {uneven}")
    report = audit(scheme)
    if isinstance(report.leak, Tell):  # with equal kinds, orbits differ only in the stripes that repeat
        who = named("node", report.leak.nodes)
        raise ValueError(f"The kinds balance, but it is not private: {who} sees where the same stripe turns up again")
    passed(report)
    require(
        report.cpop <= bounds.optimal_cpop(2, 1, files=3),
        f"It is private and decodable, but takes {report.download} answers, which is more than the optimum",
    )
    return f"It is private and decodable, at cPoP {report.cpop}: the optimum for three files."


def _uneven_kind(scheme: TableScheme, node: int, other: str) -> str | None:
    """Says which kind of query, if any, the node gets more often when a is wanted than when `other` is."""
    cells = [cell for (j, _), cell in scheme.table().over(scheme.code, scheme.alpha).cells() if j == node]
    written = ["".join(symbol.letter for _, symbol in cell) for cell in cells]
    swapped = [letters.translate(str.maketrans("a" + other, other + "a")) for letters in written]
    for_a, for_other = (Counter("+".join(sorted(letters)) for letters in row) for row in (written, swapped))
    for kind in for_a - for_other:
        gets = counted(for_a[kind], "query", "queries")
        return f"gets {gets} of the kind “{kind}” when a is wanted, but {for_other[kind] or 'none'} when {other} is"
    return None


def _with_both_cures(answer: Any, nodes: int, files: str, alpha: int) -> TableScheme:
    """From a table, or from a list with a text for each node, as in exercise 14.5."""
    if isinstance(answer, list | tuple) and answer and all(isinstance(line, str) for line in answer):
        answer = "\n".join(answer)
    given = only_letters(table(answer), files)
    require(given.n == nodes, f"Give {counted(nodes, 'line')}, one for each node, with | between the queries")
    code = Code.replication(nodes, field=2)
    return TableScheme(given, code, alpha=alpha, files=files, hide="permute", order="shuffled")


def _sums(answer: Any) -> list[list[Sum]]:
    """Each node's queries, from a list of texts or from one text with a line for each node."""
    lines = answer.strip().splitlines() if isinstance(answer, str) else answer
    if not isinstance(lines, list | tuple) or len(lines) != 3 or not all(isinstance(line, str) for line in lines):
        raise TypeError(f"Give a list of three texts, one for each node, not {reprlib.repr(answer)}")
    return [[_sum(text) for text in re.split("[,|;]", line) if text.strip()] for line in lines]


def _sum(text: str) -> Sum:
    plain = re.sub(r"[\s_]", "", unicodedata.normalize("NFKC", text)).lower()  # so that a₃ and A_3 are a3
    require(
        re.fullmatch(r"[ab][1-9]|a[1-9]\+b[1-9]|b[1-9]\+a[1-9]", plain),
        f"A query looks like a1, b1 or a3+b2, with stripes from 1 to 9 and commas between queries: "
        f"{reprlib.repr(text.strip())} does not",
    )
    return frozenset(plain.split("+"))


def _decoded(queries: list[Sum]) -> set[str]:
    """Peeling finds all that elimination would, because every sum joins a stripe of a to a stripe of b."""
    known: set[str] = set()
    while found := {stripe for query in queries if len(query - known) == 1 for stripe in query - known}:
        known |= found
    return known
