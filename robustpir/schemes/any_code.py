"""The paper's layers on any linear code: where it says "k nodes", read "an information set". See docs/scheme.md.

Threat model: nodes follow the protocol or fall silent, in any layer, and at most t of them pool their queries.
"""

import math
from collections import defaultdict, deque
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property, lru_cache

from ..checks import Down, first_silent_layers, instance, whole, within
from ..checks.words import named
from ..codes.names import read_name
from ..core import Cell, Code, Layer, Progress, QueryTable, RetrievalError, Scheme, check_code, stripe
from ..core.robust import encoded_pad
from .code_pair import Bottleneck, CodePair, hidden_from
from .matroid_union import Need, least_asked, share_out

Word = Cell | int
"""What a part is a part of: a stripe, or the pad of the subquery with that number."""


class AnyCodePIR(Scheme):
    """The robust scheme for a code that need not be MDS. It is private always, and decodes if the live nodes allow.

    `pads` is the query code that shares each pad out, or its name, and t follows from it. By default every node gets
    the same pad, and t = 1. α is by default the least that fills Layer 1. `nu` changes no table: it is the largest
    pattern that sweeps and views start with. By default it is the most silent nodes that are always survived or, in a
    code too large to find that quickly, as many as were seen to be. `narrow` is as for `RobustPIR`.

    >>> scheme = AnyCodePIR(Code.lrc(12, 2, 2))
    >>> run = scheme.retrieve(scheme.encode([b"first", b"second"]), 2, down={1})
    >>> run.file, run.cpop, scheme.nu
    (b'second', Fraction(5, 1), 2)
    >>> AnyCodePIR(Code.replication(16), pads=Code.reed_muller(1, 4)).t
    3
    """

    def __init__(
        self,
        code: Code,
        alpha: int | None = None,
        pads: Code | str | None = None,
        *,
        nu: int | None = None,
        narrow: bool = False,
    ) -> None:
        check_code(code, "rp.Code.lrc(12, 2, 2)")
        self.pads = _named_for(code, pads) if isinstance(pads, str) else pads
        self._codes = codes = CodePair(code, _query_code(code, self.pads))
        t = hidden_from(codes.pads)
        if not codes.survives(()):
            raise ValueError(f"even {codes.bottleneck(())}. Use a code with more redundancy, or pads with less")
        rate = codes.best_rate(()).stripes
        alpha = rate.numerator if alpha is None else whole("alpha", alpha, 1)
        subqueries = math.ceil(alpha / rate)
        within("TABLE_CELLS", code.n * subqueries, "Layer 1 would have {} cells", "use a smaller α")
        codes.refuse_oversized(alpha + subqueries, "use a smaller α")
        super().__init__(code, alpha=alpha, nu=codes.always_survived() if nu is None else nu, t=t, narrow=narrow)

    def plan(self, so_far: Progress) -> Layer | QueryTable:
        if not so_far.layers:
            return self._layer_1
        if not so_far.lost_in(so_far.layers):  # each layer asks for all that is missing
            return []
        return self._next_layer(so_far)

    def bottleneck(self, down: Down | None = ()) -> Bottleneck:
        """The nodes that make a retrieval dear or impossible when those in `down` are silent, and why.

        It is for nodes that are silent from the start. Those that stop later may have given enough: see `explain`.

        >>> print(AnyCodePIR(Code.hamming(3)).bottleneck(down={1, 2}))  # doctest: +ELLIPSIS
        with nodes 1 and 2 silent, the files survive, but not a private retrieval: every stripe needs a part from ...
        """
        layers = first_silent_layers(down, self.code.n)
        is_late = any(layer > 1 for layer in layers.values())
        return self._codes.bottleneck(layers.keys(), "silent from the start" if is_late else "silent")

    def explain(self, down: Down | None, cpop: Fraction) -> str:
        """What the bottleneck says of a retrieval that decoded at this cost, and why the two differ if they do.

        >>> AnyCodePIR(Code.hamming(3)).explain({1: 1, 6: 2}, Fraction(3))  # doctest: +ELLIPSIS
        'It decodes only because of what came before the silence. With nodes 1 and 6 silent from the start, ...'
        """
        found, known = self.bottleneck(down), self.cpop_if_known(down)
        is_late = any(layer > 1 for layer in first_silent_layers(down, self.code.n).values())
        reason = f"{found.reason[0].upper()}{found.reason[1:]}."
        if known is None:
            return f"It decodes only because of what came before the silence. {reason}"
        if cpop == known:
            return f"Why: {found}."
        if cpop > known:
            return f"It would cost less with the silent nodes known in advance, and α to suit. {reason}"
        saving = "some nodes answered before they stopped" if is_late else "some pads were left unfinished"
        return f"It costs less than it otherwise could, because {saving}. {reason}"

    def cpop_if_known(self, down: Down | None = ()) -> Fraction | None:
        """The cPoP for a client that knew the silent nodes in advance, and chose α to suit; None if it is impossible.

        With the plain pad it is σ/(σ − 1).

        >>> scheme = AnyCodePIR(Code.hamming(3))
        >>> scheme.cpop_if_known(), scheme.cpop_if_known({1}), scheme.cpop_if_known({1, 2})
        (Fraction(7, 3), Fraction(3, 1), None)
        """
        silent = first_silent_layers(down, self.code.n).keys()
        if not self._codes.survives(silent):
            return None
        return self._codes.cpop(silent, self._codes.best_rate(silent))

    def _formula(self, down: int, files: int) -> Fraction | None:
        if down == 0:
            return self.cpop_if_known()
        live, kappa = self.code.n - down, len(self._codes.interference.nodes)
        if self._codes.is_mds and live > kappa:  # in other codes it matters which nodes are silent
            return Fraction(live, live - kappa)
        return None

    @cached_property
    def _layer_1(self) -> QueryTable:
        start = Progress.start(self.code.n)
        return start.table.with_layer(self._next_layer(start))

    def _next_layer(self, so_far: Progress) -> list[dict[int, Cell]]:
        usable = sorted(self._codes.usable(so_far.down), key=self._turns.__getitem__)
        unfinished = self._unfinished(so_far, usable)
        if not unfinished:
            return []
        carriers, pad_sets = self._fewest_subqueries(list(unfinished.values()), usable)
        # Each subquery sends a fresh pad alone to an information set. Any other node can carry one part on top of it.
        fresh = [self._pad(so_far.table.d + i + 1) for i in range(len(pad_sets))]
        layer = [{node: pad[node] for node in nodes} for pad, nodes in zip(fresh, pad_sets, strict=True)]
        free_slots = {node: deque(i for i, cells in enumerate(layer) if node not in cells) for node in usable}
        for word, nodes in zip(unfinished, carriers, strict=True):
            for node in nodes:
                free = free_slots[node].popleft()
                part = word if isinstance(word, Cell) else self._pad(word)[node]  # the paper's cases 1 and 2
                layer[free][node] = fresh[free][node] + part
        return layer

    def _unfinished(self, so_far: Progress, usable: Sequence[int]) -> dict[Word, Need]:
        """The stripes and pads that need more parts. A part may be of an earlier pad, so go from the last pad back."""
        interference, unfinished = self._codes.interference, dict[Word, Need]()
        holders: dict[Word, set[int]] = defaultdict(set)
        for subquery in range(so_far.table.d, 0, -1):
            answers = _answers_to(subquery, so_far)
            holders[subquery] |= {node for node, word in answers.items() if word == subquery}
            carriers = [node for node, word in answers.items() if word != subquery]
            # A part counts if its pad can be cancelled, now or with more answers. Otherwise it is asked for again.
            now = interference.determined(carriers, by=holders[subquery])
            in_time = interference.determined(carriers, by=holders[subquery].union(usable))
            if in_time != now:
                unfinished[subquery] = Need(interference, frozenset(holders[subquery]))
            for node in in_time:
                holders[answers[node]].add(node)
        for word in map(stripe, range(self.alpha, 0, -1)):
            if self._codes.stripe.rank(holders[word].union(usable)) < self.code.k:
                raise RetrievalError(self._codes.bottleneck(so_far.down).reason)
            if self._codes.stripe.rank(holders[word]) < self.code.k:
                unfinished[word] = Need(self._codes.stripe, frozenset(holders[word]))
        return dict(reversed(unfinished.items()))

    def _fewest_subqueries(self, needs: list[Need], usable: Sequence[int]) -> tuple[list[list[int]], list[list[int]]]:
        """The nodes to ask for each need, and for each new pad. With d subqueries, every node has d slots."""
        pad, scarce = Need(self._codes.interference), frozenset(usable)
        while True:
            parts = sum(least_asked(need, usable, scarce) for need in needs)
            room = len(scarce) - least_asked(pad, usable, scarce)
            d = math.ceil(parts / room)  # the scarce nodes allow no fewer
            within("TABLE_CELLS", self.code.n * d, "the next layer would have {} cells", "use a smaller α")
            asked, scarce = share_out(needs + [pad] * d, usable, slots=d)
            if not scarce:
                return asked[: len(needs)], asked[len(needs) :]

    @cached_property
    def _turns(self) -> dict[int, float]:
        """Ties go to each group in turn. Fewer failures then cost more for being learnt of only after Layer 1."""
        ungrouped = sorted(set(range(1, self.code.n + 1)).difference(*self.code.groups))
        groups = [*self.code.groups, ungrouped]
        return {node: (place + 0.5) / len(group) for group in groups for place, node in enumerate(group)}

    def _pad(self, subquery: int) -> dict[int, Cell]:
        return _pad_at_nodes(self._codes.pads, subquery)


def _answers_to(subquery: int, so_far: Progress) -> dict[int, Word]:
    """For each node that answered, the word that it gave a part of: the subquery's own pad, if it carried nothing."""
    table, answers = so_far.table, dict[int, Word]()
    for node in so_far.heard[table.layer_of(subquery) - 1]:
        cell = table.columns[subquery - 1][node - 1]
        if cell:
            last = cell[-1].symbol
            answers[node] = table.first_use[last] if last.is_pad else Cell(cell[-1:])
    return answers


@lru_cache(maxsize=4096)
def _pad_at_nodes(pads: Code, subquery: int) -> dict[int, Cell]:
    return encoded_pad(pads.matrix, subquery)


def _named_for(code: Code, name: str) -> Code:
    stays_binary = read_name(name).is_binary and code.gf.characteristic == 2
    return Code.named(name, 2 if stays_binary else code.gf)


def _query_code(code: Code, pads: Code | None) -> Code:
    """The query code over the storage code's field. One over that field's prime subfield is taken as it stands."""
    if pads is None:
        return Code.replication(code.n, code.gf)
    instance("pads", pads, Code, f"rp.Code.reed_solomon({code.n}, 2)")
    if pads.n != code.n:
        raise ValueError(f"the query code has {pads.n} nodes and the storage code {code.n}: give pads the same n")
    if pads.gf.definition != code.gf.definition and pads.gf.order != code.gf.characteristic:
        raise ValueError(f"the query code is over {pads.gf} and the storage code over {code.gf}: give both one field")
    bare = [node for node, column in enumerate(pads.matrix.T, 1) if not column.any()]
    if bare:
        raise ValueError(f"the query code gives {named('node', bare)} no pad: no column of its generator may be zero")
    return Code(pads.matrix, code.gf)
