"""What a storage code C and a query code D allow, before any table is planned: who can help, at what cost, and why."""

from collections.abc import Collection
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from .. import limits
from ..checks import within
from ..checks.words import counted, named
from ..codes.information_sets import InformationSet, star_product
from ..core import Code
from ..field import Field, Symbols, mds
from .matroid_union import Need, least_asked, share_out

QUICK_PATTERNS = 2_000  # the most that are tried to find a default ν, in a small code


@dataclass(frozen=True)
class Bottleneck:
    """The nodes that make a retrieval dear or impossible, and a sentence that says why. It prints as that sentence.

    >>> import robustpir as rp
    >>> found = rp.AnyCodePIR(rp.Code.hamming(3)).bottleneck(down={1, 2})
    >>> sorted(found.nodes), found.possible
    ([3], False)
    """

    nodes: frozenset[int]
    reason: str
    possible: bool

    def __str__(self) -> str:
        return self.reason


class Rate(NamedTuple):
    """The most stripes that a subquery can carry on average, and the scarce nodes that allow no more."""

    stripes: Fraction
    scarce: frozenset[int]


class CodePair:
    """A stripe is a word of C. A pad is shared out by D, so its interference is a word of the star product C⋆D."""

    def __init__(self, code: Code, pads: Code) -> None:
        size = code.k * pads.k * code.n
        within("DENSE_ENTRIES", size, "the star product of the two codes has {} entries", "use smaller codes")
        self.code, self.pads = code, pads
        self.stripe = InformationSet.first(code.gf, code.matrix)
        self.interference = InformationSet.first(code.gf, star_product(code.gf, code.matrix, pads.matrix))

    @cached_property
    def is_mds(self) -> bool:
        """Whether both kinds of word are seen to lie in MDS codes, so that only the number of silent nodes matters."""
        return all(_is_plainly_mds(self.code.gf, word.generator) for word in (self.stripe, self.interference))

    def live(self, down: Collection[int]) -> list[int]:
        return [node for node in range(1, self.code.n + 1) if node not in down]

    def usable(self, down: Collection[int]) -> list[int]:
        """The live nodes whose interference the others can give. Any other could never carry a part."""
        return sorted(self.interference.redundant(self.live(down)))

    def survives(self, down: Collection[int]) -> bool:
        return self.stripe.rank(self.usable(down)) == self.code.k

    def always_survived(self) -> int:
        """The most silent nodes that never stop a retrieval, as far as it is quick to try every pattern."""
        n = self.code.n
        if self.is_mds:
            return n - len(self.interference.nodes) - 1
        affordable = min(QUICK_PATTERNS, limits.DENSE_ENTRIES // (n * len(self.interference.nodes)))
        size = 1
        while True:
            for down in combinations(range(1, n + 1), size):
                affordable -= 1
                if affordable < 0 or not self.survives(down):
                    return size - 1
            size += 1

    def best_rate(self, down: Collection[int]) -> Rate:
        """Take the rate that some nodes allow, starting with all. If it cannot be met, the bottleneck allows less."""
        nodes = self.usable(down)
        stripe, pad, scarce = Need(self.stripe), Need(self.interference), frozenset(nodes)
        while True:
            rate = Fraction(len(scarce) - least_asked(pad, nodes, scarce), least_asked(stripe, nodes, scarce))
            self.refuse_oversized(rate.numerator + rate.denominator, "use a shorter code, or RobustPIR if it is MDS")
            needs = [stripe] * rate.numerator + [pad] * rate.denominator
            bottleneck = share_out(needs, nodes, slots=rate.denominator).bottleneck
            if not bottleneck:
                return Rate(rate, scarce)
            scarce = bottleneck

    def cpop(self, down: Collection[int], rate: Rate) -> Fraction:
        """Each subquery downloads an information set for its pad, beside the k parts of each stripe."""
        return 1 + self.interference.rank(self.usable(down)) / (rate.stripes * self.code.k)

    def refuse_oversized(self, words: int, remedy: str) -> None:
        size = words * len(self.interference.nodes) * self.code.n
        within("DENSE_ENTRIES", size, f"planning {words:,} pads and stripes takes {{}} matrix entries", remedy)

    def bottleneck(self, down: Collection[int], silent: str = "silent") -> Bottleneck:
        if self.stripe.rank(self.live(down)) < self.code.k:
            nodes, why = self._why_lost(down)
        elif not self.survives(down):
            nodes, why = self._why_not_private(down)
        else:
            nodes, why = self._why_dear(down)
        return Bottleneck(frozenset(nodes), f"with {named('node', down)} {silent}, {why}", self.survives(down))

    def _why_lost(self, down: Collection[int]) -> tuple[Collection[int], str]:
        live = self.live(down)
        lost = set(down) - self.stripe.determined(down, by=live)
        return lost, (
            f"the files are lost: the live nodes give only {self.stripe.rank(live)} of a stripe's k = {self.code.k} "
            f"equations, and cannot rebuild {named('node', lost)}"
        )

    def _why_not_private(self, down: Collection[int]) -> tuple[Collection[int], str]:
        live = self.live(down)
        needed = set(live) - self.stripe.determined(live, by=self.usable(down))
        if len(needed) == len(live) > 1:
            return needed, (
                f"the files survive, but not a private retrieval: cancelling a pad takes all {len(live)} live nodes, "
                "so none is left to carry a part"
            )
        return needed, (
            f"the files survive, but not a private retrieval: every stripe needs a part from {_among(needed)}, and "
            "the other live nodes cannot cancel a pad there"
        )

    def _why_dear(self, down: Collection[int]) -> tuple[Collection[int], str]:
        nodes, rate = self.usable(down), self.best_rate(down)
        for_stripe = least_asked(Need(self.stripe), nodes, rate.scarce)
        for_pad = least_asked(Need(self.interference), nodes, rate.scarce)
        if len(rate.scarce) == len(self.live(down)):
            who = f"the load is even: of the {len(nodes)} live nodes"
        else:
            who = f"the bottleneck is {named('node', rate.scarce)}: of these {len(rate.scarce)}"
        return rate.scarce, (
            f"{who}, every pad takes {for_pad} and every stripe needs {for_stripe}, so it takes "
            f"{counted(rate.stripes.denominator, 'subquery', 'subqueries')} to carry "
            f"{counted(rate.stripes.numerator, 'stripe')}, for a cPoP of {self.cpop(down, rate)} at best with such pads"
        )


def _is_plainly_mds(field: Field, generator: Symbols) -> bool:
    if len(generator) == 1:  # replicas, which may be more than a Reed–Solomon code has points
        return bool(generator.all())
    return mds.evaluation_points(field, generator) is not None


def _among(nodes: Collection[int]) -> str:
    return named("node", nodes) if len(nodes) == 1 else f"among {named('node', nodes)}"


def hidden_from(pads: Code) -> int:
    """The t of a query code with no zero column: any t of its columns are independent, and some t + 1 are not."""
    if _is_plainly_mds(pads.gf, pads.matrix):
        return pads.k
    basis, nodes = InformationSet.first(pads.gf, pads.matrix), range(1, pads.n + 1)
    entries = 0
    for size in range(1, pads.k):  # any `size` columns are independent: do they determine another?
        what = f"this query code has t ≥ {size}, and finding how much more takes over {{}} matrix entries"
        for chosen in combinations(nodes, size):
            entries += pads.matrix.size
            within("DENSE_ENTRIES", entries, what, "use a Reed–Solomon code, or a shorter one")
            basis = basis.preferring(chosen)
            if len(basis.determined(nodes, by=chosen)) > size:
                return size
    return pads.k
