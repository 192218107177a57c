"""What a sweep's rows have in common: which behave alike, which are fatal, and which nodes and timings are to blame."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from enum import Enum
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from .. import bounds
from ..checks.words import counted
from ..codes.information_sets import InformationSet
from ..core import Code, Scheme
from ..schemes.any_code import AnyCodePIR
from .schedules import Pattern, smallest_first
from .sweep import SweepRow


class Fate(Enum):
    """What becomes of a retrieval, from the best to the worst."""

    SERVED = "served"
    UNPROVED = "not proved private"
    STUCK = "no retrieval"  # although the live nodes hold the data
    LOST = "data lost"
    LEAKS = "NOT private"
    ERROR = "error"  # the planner, or the audit, raised one

    @property
    def is_fatal(self) -> bool:
        return self not in (Fate.SERVED, Fate.UNPROVED)


class Kind(NamedTuple):
    """Patterns of one size, with one fate and one cost. Where the fate is fatal there is no cost."""

    size: int
    fate: Fate
    cpop: Fraction | None
    patterns: list[Pattern]

    @property
    def label(self) -> str:
        if self.fate.is_fatal:
            return f"✗ {self.fate.value}"
        return f"cPoP {self.cpop}" if self.fate is Fate.SERVED else f"cPoP {self.cpop}, {self.fate.value}"


def survival_test(code: Code) -> Callable[[Pattern], bool]:
    """A function that says whether the data outlives a pattern.

    >>> survives = survival_test(Code.reed_solomon(4, 2))
    >>> survives(frozenset({1, 2})), survives(frozenset({1, 2, 3}))
    (True, False)
    """
    return partial(_survives, InformationSet.first(code.gf, code.matrix), code.n)


def _survives(basis: InformationSet, n: int, down: Pattern) -> bool:
    return basis.rank([node for node in range(1, n + 1) if node not in down]) == len(basis.nodes)


def fate_of(row: SweepRow, survives: Callable[[Pattern], bool]) -> Fate:
    if row.private is False:
        return Fate.LEAKS
    if row.decodable is False:
        return Fate.STUCK if survives(row.down) else Fate.LOST
    return Fate.SERVED if row.private else Fate.UNPROVED


def kinds(rows: Iterable[SweepRow], survives: Callable[[Pattern], bool]) -> list[Kind]:
    """The rows of a plain sweep, grouped. Within a size, the cheapest come first.

    >>> import robustpir as rp
    >>> code = rp.Code.hamming(3)
    >>> found = kinds(rp.sweep(rp.AnyCodePIR(code), up_to=2), survival_test(code))
    >>> found[0].label, found[-1].label, len(found[-1].patterns)
    ('cPoP 7/3', '✗ no retrieval', 21)
    """
    groups: dict[tuple[int, Fate, Fraction | None], list[Pattern]] = defaultdict(list)
    for row in rows:
        groups[len(row.down), fate_of(row, survives), None if row.failed else row.cpop].append(row.down)
    return in_order(Kind(*shared, patterns) for shared, patterns in groups.items())


def in_order(found: Iterable[Kind]) -> list[Kind]:
    return sorted(found, key=lambda kind: (kind.size, list(Fate).index(kind.fate), kind.cpop or 0))


def summary(found: Sequence[Kind], n: int) -> str:
    """How many silent nodes the scheme withstands, and what happens with one more.

    >>> import robustpir as rp
    >>> summary(kinds(rp.sweep(rp.example(2), up_to=3), survival_test(rp.example(2).code)), n=5)
    'Any 2 nodes may be silent, at a cPoP of at most 3. Every set of 3 is fatal.'
    """
    trouble = next((kind for kind in found if kind.fate is not Fate.SERVED), None)
    if trouble and trouble.size == 0:
        return f"Even with no node silent: {trouble.fate.value}."
    served = [kind for kind in found if trouble is None or kind.size < trouble.size]
    most, dearest = served[-1].size, max(kind.cpop or 0 for kind in served)
    if most == 0:
        said = f"With no node silent, the cPoP is {dearest}."
    elif _count(served) == sum(math.comb(n, size) for size in range(most + 1)):
        said = f"Any {counted(most, 'node')} may be silent, at a cPoP of at most {dearest}."
    else:
        said = f"In a sample, up to {counted(most, 'node')} may be silent, at a cPoP of at most {dearest}."
    return f"{said} {_trouble([kind for kind in found if kind.size == trouble.size], n)}" if trouble else said


def _trouble(one_size: Sequence[Kind], n: int) -> str:
    size, tried = one_size[0].size, _count(one_size)
    fatal = _count(kind for kind in one_size if kind.fate.is_fatal)
    if not fatal:
        return f"With {size}, privacy is not always proved."
    if fatal == math.comb(n, size):
        return "Any silence is fatal." if size == 1 else f"Every set of {size} is fatal."
    among = f"{tried:,} {'nodes' if size == 1 else f'sets of {size}'}{'' if tried == math.comb(n, size) else ' tried'}"
    return f"Of the {among}, {counted(fatal, 'is', 'are')} fatal."


def _count(found: Iterable[Kind]) -> int:
    return sum(len(kind.patterns) for kind in found)


def minimal_fatal_sets(rows: Iterable[SweepRow]) -> list[Pattern]:
    """The patterns of a plain sweep that fail, although no part of them does. Every part must be among the rows.

    >>> import robustpir as rp
    >>> spare = rp.TableScheme("u \\n u+e1 \\n u+e1", rp.Code.replication(3))
    >>> [sorted(down) for down in minimal_fatal_sets(rp.sweep(spare, up_to=3))]
    [[1], [2, 3]]
    """
    harmless: set[Pattern] = set()  # as is every part of each
    fatal = []
    for row in sorted(rows, key=lambda row: len(row.down)):
        if all(row.down - {node} in harmless for node in row.down):
            if row.failed:
                fatal.append(row.down)
            else:
                harmless.add(row.down)
    return fatal


def nodes_that_matter(fatal_sets: Sequence[Pattern]) -> dict[int, int]:
    """How many of the smallest fatal sets each node is in, the most first. Where silence is rare, these decide.

    >>> nodes_that_matter([frozenset({1, 2}), frozenset({2, 3}), frozenset({1, 3, 4})])
    {2: 2, 1: 1, 3: 1}
    """
    least = min(map(len, fatal_sets), default=0)
    counts = Counter(node for down in fatal_sets if len(down) == least for node in down)
    return dict(sorted(counts.items(), key=lambda item: (-item[1], item[0])))


def worst_schedule(rows: Iterable[SweepRow]) -> SweepRow:
    """The smallest failure or, if there is none, the smallest of the dearest.

    >>> import robustpir as rp
    >>> worst = worst_schedule(rp.sweep(rp.example(2), late=True))
    >>> worst.silent_from, worst.cpop
    ({1: 1, 2: 1}, Fraction(3, 1))
    """
    rows = list(rows)
    worst = [row for row in rows if row.failed]
    if not worst:
        dearest = max(row.cpop for row in rows)
        worst = [row for row in rows if row.cpop == dearest]
    return min(worst, key=lambda row: smallest_first(row.silent_from))


def cpop_if_known(scheme: Scheme, down: Pattern) -> Fraction | None:
    """What the paper's layers would cost a client that knew the silent nodes, and chose α to suit.

    It is None where that is no fair comparison: for a scheme with more than pads, or which withstands something else.

    >>> import robustpir as rp
    >>> cpop_if_known(rp.FixedRedundancyPIR(rp.Code.reed_solomon(6, 2), nu=2), frozenset())
    Fraction(3, 2)
    """
    if isinstance(scheme, AnyCodePIR):
        return scheme.cpop_if_known(down)
    code = scheme.code
    if not scheme.secret.only_pads or scheme.liars or scheme.coalitions or not (code.points or code.k == 1):
        return None
    if not code.is_mds or not 1 <= scheme.t <= code.n - len(down) - code.k:
        return None
    return bounds.cpop(code.n, code.k, len(down), scheme.t)
