"""A Layer 2 built by hand, a term at a time, and what each move is worth."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

import robustpir as rp
from robustpir.display.markup import subscript
from robustpir.toolkit import (
    Cell,
    Layer,
    Leak,
    Position,
    any_k_will_do,
    counted,
    leaks_in,
    named,
    pad_at_nodes,
    sends_ahead,
    shared_rows,
    values_lacking,
)

FRESH = Cell()
"""Stands for the fresh pad of whichever subquery it is put in."""
Subquery = Mapping[int, tuple[Cell, ...]]
"""The pieces that each node is sent: `FRESH`, stripes, and pads of Layer 1."""


class Remark(NamedTuple):
    kind: Literal["leak", "useless", "pending", "useful"]
    text: str


@dataclass(frozen=True)
class Draft:
    """`so_far` is Layer 1 of `scheme`, with its losses. A move returns a new draft.

    >>> scheme = rp.example(2)
    >>> draft = Draft(scheme, scheme.rehearse(scheme.plan, {1})[0].up_to(1))
    >>> draft.missing, draft.padded(3).toggled((3, 3), rp.stripe(1)).missing
    (2, 1)
    """

    scheme: rp.Scheme
    so_far: rp.Progress
    subqueries: tuple[Subquery, ...] = ()

    @staticmethod
    def suits(scheme: rp.Scheme, so_far: rp.Progress) -> bool:
        """Whether a node was cut in Layer 1, of a scheme whose pads a draft can repeat."""
        if not so_far.layers or not so_far.cut[0] or not scheme.secret.only_pads or not scheme.t or scheme.quorum:
            return False
        if len(so_far.live) < scheme.code.k + scheme.t:
            return False  # so few nodes cannot be asked privately
        if sends_ahead(scheme) or scheme.coalitions or scheme.narrow or not any_k_will_do(scheme.code):
            return False  # a draft is sent afresh, under whole pads, and is judged for any t nodes and any k
        table = so_far.table.up_to(1)
        if shared_rows(table) or (scheme.t > 1 and not scheme.code.points):
            return False
        pads = {(s, term.symbol) for s in table.layers[0] for cell in _pads(scheme, s).values() for term in cell}
        return {(home, symbol) for symbol, home in table.first_use.items() if symbol.is_pad} == pads

    @cached_property
    def table(self) -> rp.QueryTable:
        return self.so_far.table.with_layer(self._layer(self.subqueries))

    @property
    def parts(self) -> list[Cell]:
        """All that can be asked for again: the stripes, and the pads of Layer 1."""
        pads = dict.fromkeys(part for part in self.so_far.table.parts.values() if part[0].symbol.is_pad)
        return [rp.stripe(s) for s in range(1, self.scheme.alpha + 1)] + sorted(pads, key=self._home)

    def pieces(self, at: Position) -> tuple[Cell, ...]:
        index = at[1] - self.so_far.table.d - 1
        return self.subqueries[index].get(at[0], ()) if index < len(self.subqueries) else ()

    def toggled(self, at: Position, piece: Cell) -> "Draft":
        """Add a piece to a cell, or take it out if it is there. The subquery after the last starts a new one."""
        pieces = self.pieces(at)
        changed = tuple(other for other in pieces if other != piece) if piece in pieces else (*pieces, piece)
        return self._with(at[1], {at[0]: tuple(sorted(changed, key=bool))})

    def padded(self, subquery: int) -> "Draft":
        """Give every live node this subquery's fresh pad."""
        others = {node: filter(None, self.pieces((node, subquery))) for node in self.so_far.live}
        return self._with(subquery, {node: (FRESH, *parts) for node, parts in others.items()})

    @cached_property
    def leaks(self) -> list[Leak]:
        live = self.so_far.live  # a node that is cut is sent nothing more
        sent = tuple({j: pieces for j, pieces in cells.items() if j in live} for cells in self.subqueries)
        return leaks_in(self.so_far.table.with_layer(self._layer(sent)), self.scheme)

    @cached_property
    def missing(self) -> int:
        """The fewest further values from which the file would follow."""
        return self._lacking(self.table)

    @property
    def download(self) -> int:
        """The rows that would come back, in both layers."""
        return sum(self.so_far.load()) + sum(j in self.so_far.live for cells in self.subqueries for j in cells)

    def remark(self, at: Position) -> Remark:
        """What the cell at `at` does for the plan as it stands."""
        (node, subquery), pieces = at, self.pieces(at)
        for leak in self.leaks:
            if at in leak.weights:
                bare = "" if FRESH in pieces else "It lacks a fresh pad. "
                return Remark("leak", f"This leaks. {bare}At {leak}, which shows the wanted file.")
        if not pieces:
            return Remark("pending", f"Node {node} is sent nothing in subquery {subquery}.")
        if node not in self.so_far.live:
            return Remark("useless", f"This adds nothing: node {node} is silent, so the client sends it nothing more.")
        if pieces == (FRESH,):
            return self._remark_on_pad(at)
        without = self._with(subquery, {node: (FRESH,)})
        parts = " + ".join(subscript(piece) for piece in pieces if piece)
        short = self.kappa - len(self._alone(subquery)) if self.missing > self._missing_once_pads_cancel else 0
        if self._missing_once_pads_cancel == without._missing_once_pads_cancel:
            text = f"Asking for {parts} adds nothing: {without._why_known(node, pieces)}."
            if self.missing > without.missing:
                text = (
                    f"{parts} adds nothing here, and does harm: the pad no longer goes alone to "
                    f"{counted(self.kappa, 'node')}, so it cannot be cancelled."
                )
            elif short > 0:
                text += f" The pad must also go alone to {counted(short, 'more node')}."
            return Remark("useless", text)
        if short > 0:
            return Remark(
                "pending",
                f"{parts} is new at node {node}, but it lies under this subquery's pad. To cancel that, send the pad "
                f"alone to {counted(short, 'more node')}.",
            )
        if pieces[:-1] == (FRESH,) and node in self.so_far.holders(pieces[-1]):
            return Remark(
                "useful",
                f"Node {node} has answered for {parts} before, but with interference that is not yet known. The "
                "two answers together give a value of that.",
            )
        return Remark("useful", f"Node {node} delivers {parts}, which is new.")

    def _remark_on_pad(self, at: Position) -> Remark:
        alone = len(self._alone(at[1]))
        if alone > self.kappa:
            others = f"The other {alone - self.kappa} add nothing until they carry a part."
            if alone == self.kappa + 1:
                others = "The other one adds nothing until it carries a part."
            return Remark(
                "pending",
                f"The pad goes alone to {alone} nodes, and {counted(self.kappa, 'is', 'are')} enough to find its "
                f"interference. {others}",
            )
        kind: Literal["useful", "pending"] = "useful" if alone == self.kappa else "pending"
        return Remark(kind, f"The pad goes alone to {alone} of the {self.kappa} nodes that give its interference.")

    def _why_known(self, node: int, pieces: tuple[Cell, ...]) -> str:
        part, *others = filter(None, pieces)
        asked = {j for cells in self.subqueries for j, theirs in cells.items() if theirs == (FRESH, part)}
        holders = self.so_far.holders(part) | asked.intersection(self.so_far.live)
        if not others and node in holders:
            return f"node {node} gives that already, and would repeat the same value"
        if not others and len(holders) >= (self.kappa if part[0].symbol.is_pad else self.scheme.code.k):
            return f"it is known at {named('node', holders)}, and that determines it at every node"
        return "the other answers already give all that it would say of the file"

    @property
    def kappa(self) -> int:
        return self.scheme.code.k + self.scheme.t - 1

    def _alone(self, subquery: int) -> list[int]:
        return [node for node in self.so_far.live if self.pieces((node, subquery)) == (FRESH,)]

    @cached_property
    def _missing_once_pads_cancel(self) -> int:
        bare = [{j: tuple(filter(None, pieces)) for j, pieces in cells.items()} for cells in self.subqueries]
        return self._lacking(self.so_far.table.with_layer(self._layer(tuple(bare))))

    def _lacking(self, table: rp.QueryTable) -> int:
        heard = [self.so_far.heard[0], self.so_far.live][: len(table.layers)]
        return values_lacking(table, self.scheme, heard)

    def _with(self, subquery: int, changes: Subquery) -> "Draft":
        index, subqueries = subquery - self.so_far.table.d - 1, [*self.subqueries, {}]
        if not 0 <= index < len(subqueries):
            raise ValueError(f"subquery {subquery} is not in Layer 2: choose one of its subqueries, or the next")
        subqueries[index] = {node: pieces for node, pieces in {**subqueries[index], **changes}.items() if pieces}
        return replace(self, subqueries=tuple(filter(None, subqueries)))

    def _layer(self, subqueries: tuple[Subquery, ...]) -> Layer:
        def added_up(pieces: tuple[Cell, ...], node: int, subquery: int) -> Cell | None:
            return sum((self._cell(piece, node, subquery) for piece in pieces), Cell()) or None

        numbered = enumerate(subqueries, self.so_far.table.d + 1)
        return [{node: added_up(pieces, node, s) for node, pieces in cells.items()} for s, cells in numbered]

    def _cell(self, piece: Cell, node: int, subquery: int) -> Cell:
        """Against colluding nodes, a pad takes another form at each node."""
        if piece == FRESH:
            return _pads(self.scheme, subquery)[node]
        return _pads(self.scheme, self._home(piece))[node] if piece[0].symbol.is_pad else piece

    def _home(self, pad: Cell) -> int:
        return self.so_far.table.first_use[pad[0].symbol]


def _pads(scheme: rp.Scheme, subquery: int) -> dict[int, Cell]:
    return pad_at_nodes(scheme.code, scheme.t, subquery)
