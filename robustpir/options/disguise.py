"""From a plan as it is written to the plan that is sent: letters become files, and stripes and order are hidden."""

from collections.abc import Callable
from typing import Literal

from ..checks import within
from ..core import Cell, Plan, Progress, QueryTable, Symbol, Term
from ..field import Field, Randomness
from . import naming


def with_named_files(letters: str, plan: Plan) -> Plan:
    """The plan with these letters read as files, of which the first is wanted."""

    def named(so_far: Progress) -> QueryTable:
        return _next_layer(plan, so_far).rewritten(lambda cell: naming.with_files(cell, letters))

    return named


def for_wanting(wanted: int, letters: str, plan: Plan) -> Plan:
    """A plan for the first file, with the first letter and the wanted one swapped."""
    if wanted == 1:
        return plan
    return _rewriting(plan, lambda layer: layer.rewritten(lambda cell: naming.for_wanting(cell, letters, wanted)))


class Disguise:
    """One draw of the secret permutations or matrices, and of the order."""

    def __init__(
        self, hide: Literal["permute", "mix"] | None, shuffled: bool, field: Field, alpha: int, randomness: Randomness
    ) -> None:
        self._hide, self._shuffled = hide, shuffled
        self._field, self._alpha, self._randomness = field, alpha, randomness
        self.stand_ins: dict[Symbol, Cell] = {}  # what is sent in place of each stripe

    def of(self, plan: Plan) -> Plan:
        return _rewriting(plan, self._disguised)

    def _disguised(self, layer: QueryTable) -> QueryTable:
        if self._hide:
            layer = layer.rewritten(self.hidden)
        if self._shuffled and layer.d:
            rows = [self._shuffle(list(row)) for row in layer.rows()]
            layer = layer.of_columns(layer.n, zip(*rows, strict=True), layer.widths)
        return layer

    def hidden(self, cell: Cell) -> Cell:
        """The cell over its real stripes. A file's secret is drawn when that file is first met."""
        for _, symbol in cell:
            if symbol.is_stripe and symbol not in self.stand_ins:
                self._draw_for_the_file_of(symbol)
        hidden = naming.substituted(cell, self.stand_ins, self._field)
        # A vector has no order of terms, so the table as sent must not seem to put the wanted file first.
        return Cell(sorted(hidden, key=lambda term: term.symbol.letter if term.symbol.role == "stripe" else ""))

    def _draw_for_the_file_of(self, symbol: Symbol) -> None:
        stripes = [symbol._replace(number=number) for number in range(1, self._alpha + 1)]
        if stripes[0] in self.stand_ins:  # a stripe past α, which is refused when the table meets the code
            return
        if self._hide == "permute":
            stand_ins = [Cell([Term(1, stripes[index])]) for index in self._randomness.permutation(self._alpha)]
        else:
            within("DENSE_ENTRIES", 16 * self._alpha**2, "mixing a file takes {} steps", "use fewer stripes")
            matrix = self._randomness.invertible(self._field, self._alpha).tolist()
            stand_ins = [Cell.combination(row, stripes) for row in matrix]
        self.stand_ins.update(zip(stripes, stand_ins, strict=True))

    def _shuffle(self, row: list[Cell | None]) -> list[Cell | None]:
        places = [index for index, cell in enumerate(row) if cell is not None]
        cells = [row[places[index]] for index in self._randomness.permutation(len(places))]
        for index, cell in zip(places, cells, strict=True):
            row[index] = cell
        return row


def _rewriting(plan: Plan, rewrite: Callable[[QueryTable], QueryTable]) -> Plan:
    """Rewrite each layer on its way out. The planner still sees its table as it wrote it, and so learns no secret."""

    def rewritten(so_far: Progress) -> QueryTable:
        written = Progress.start(so_far.table.n)
        for layer in range(1, so_far.layers + 1):
            written = Progress(written.table.with_layer(plan(written)), so_far.heard[:layer], so_far.cut[:layer])
        return rewrite(_next_layer(plan, written))

    return rewritten


def _next_layer(plan: Plan, so_far: Progress) -> QueryTable:
    return Progress.start(so_far.table.n).table.with_layer(plan(so_far))
