"""A shortcut for audits and sweeps. It can only say yes: any other table goes to `eliminate`.

From the last subquery back, an answer delivers its part if the nodes that hold its pad alone determine that pad's
interference there. The file follows if each stripe's holders contain an information set.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import lru_cache

import numpy as np

from ..codes.information_sets import InformationSet, star_product
from ..core import Code, QueryTable, Symbol, Term
from ..core.cells import Column

Terms = tuple[Term, ...]
Shares = dict[int, Terms]
"""For each node, its share of one subquery's pad: a combination of the vectors that the subquery brought in."""


def peels(table: QueryTable, code: Code, alpha: int, heard: Sequence[Collection[int]]) -> bool:
    """A quick sufficient test that a table decodes, on any linear code. The arguments are those of `eliminate`."""
    if code.points and _by_counting(table, code, alpha, heard):
        return True
    return _by_information_sets(table, code, alpha, heard)


def _by_counting(table: QueryTable, code: Code, alpha: int, heard: Sequence[Collection[int]]) -> bool:
    """With plain pads on an MDS code, any k nodes will do."""
    first_use = table.first_use
    known_at: dict[Symbol, set[int]] = {symbol: set() for symbol in first_use}
    for subquery, column, nodes in _from_the_last(table, heard):
        cells = table.distinct_by_subquery[subquery - 1]
        pads = {cell[0].symbol for cell in cells}
        if len(pads) != 1 or max(map(len, cells)) > 2:
            return False
        pad = pads.pop()
        alone = known_at[pad]
        for node in nodes:
            cell = column[node - 1]
            if cell:
                holders = alone if len(cell) == 1 else known_at[cell[1].symbol]
                holders.add(node)
        if first_use[pad] != subquery or len(alone) < code.k:
            return False
    return all(len(known_at.get(stripe, ())) >= code.k for stripe in _stripes(alpha))


def _by_information_sets(table: QueryTable, code: Code, alpha: int, heard: Sequence[Collection[int]]) -> bool:
    first_use = table.first_use
    if not all(symbol.is_pad or symbol.is_wanted for symbol in first_use):
        return False
    pad_holders: dict[int, Shares] = defaultdict(dict)  # by the subquery that brought the pad in
    stripe_holders: dict[Symbol, set[int]] = defaultdict(set)
    for subquery, column, nodes in _from_the_last(table, heard):
        split = {cell: _pad_and_part(cell, subquery, first_use) for cell in table.distinct_by_subquery[subquery - 1]}
        holders, carriers, parts = pad_holders[subquery], Shares(), dict[int, Terms]()
        for node in nodes:
            cell = column[node - 1]
            if cell:
                share, part = split[cell]
                if part:
                    carriers[node], parts[node] = share, part
                else:
                    holders[node] = share
        for node in _cancelled(code, holders, carriers):
            part = parts[node]
            origins = {first_use[term.symbol] for term in part}
            if origins == {0} and len(part) == 1:
                stripe_holders[part[0].symbol].add(node)
            elif len(origins) == 1 and origins != {0}:  # a part that mixes several words is passed over
                pad_holders[origins.pop()][node] = part
    return all(_storage(code).rank(stripe_holders[stripe]) == code.k for stripe in _stripes(alpha))


def _from_the_last(
    table: QueryTable, heard: Sequence[Collection[int]]
) -> Iterator[tuple[int, Column, Collection[int]]]:
    """Each subquery, with its cells and the nodes that answered it."""
    for layer, nodes in zip(reversed(table.layers), reversed(heard), strict=True):
        for subquery in reversed(layer):
            yield subquery, table.columns[subquery - 1], nodes


def _stripes(alpha: int) -> list[Symbol]:
    return [Symbol("e", stripe) for stripe in range(1, alpha + 1)]


def _pad_and_part(cell: Terms, subquery: int, first_use: Mapping[Symbol, int]) -> tuple[Terms, Terms]:
    pad = [term for term in cell if first_use[term.symbol] == subquery]
    part = [term for term in cell if first_use[term.symbol] != subquery]
    return tuple(pad), tuple(part)


def _cancelled(code: Code, holders: Shares, carriers: Shares) -> set[int]:
    """The carriers at which the holders determine the pad's interference."""
    bare = {node for node, share in carriers.items() if not share}
    vectors = {term.symbol for share in (*holders.values(), *carriers.values()) for term in share}
    if len(vectors) <= 1:  # a plain pad, whose interference is a word of the storage code
        return bare | _storage(code).determined(carriers.keys() - bare, by=holders)
    shares = holders | {node: share for node, share in carriers.items() if share}
    query_code = _query_code(code.n, sorted(vectors, key=str), shares)
    # The query code has one column for a node, so a carrier that holds another share of the pad is no holder.
    usable = {node for node, share in holders.items() if share == shares[node]}
    return bare | _interference(code, query_code).determined(carriers.keys() - bare, by=usable)


def _query_code(n: int, vectors: list[Symbol], shares: Shares) -> tuple[tuple[int, ...], ...]:
    rows = {vector: [0] * n for vector in vectors}
    for node, share in shares.items():
        for coefficient, vector in share:
            rows[vector][node - 1] = coefficient
    return tuple(map(tuple, rows.values()))


@lru_cache(maxsize=16)
def _storage(code: Code) -> InformationSet:
    return InformationSet.first(code.gf, code.matrix)


@lru_cache(maxsize=16)
def _interference(code: Code, query_code: tuple[tuple[int, ...], ...]) -> InformationSet:
    return InformationSet.first(code.gf, star_product(code.gf, code.matrix, np.array(query_code, code.gf.dtype)))
