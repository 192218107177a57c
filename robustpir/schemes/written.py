"""A scheme that is written down whole: one table, or a draw among several. A scheme file holds the same parts."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, Literal

from ..checks import SettingError, instance, setting, whole
from ..core import Code, Progress, QueryTable, Scheme, Sender, check_code
from ..notation.reading import Reading
from ..options.secret import Listed, Outcome, Secret
from ..options.send_ahead import ReadSteps, SendAhead
from ..options.shared_rows import shared_rows
from .draws import Draw, checked_draws
from .letters import Letters


class TableScheme(Scheme):
    """Send one fixed table, whatever happens. α is the highest stripe in it unless given.

    >>> scheme = TableScheme("u \\n u+e1", Code.replication(2))
    >>> scheme.retrieve(scheme.encode([b"yes", b"no"]), 1).file
    b'yes'

    The other keywords are the keys of a scheme file. `files`, `hide` and `order` describe the client's `Secret`, and
    `table` may be a list of `Draw`s. `let` abbreviates sums, and `shared` names the rows that the nodes share. With
    `read`, all is sent at once, and with 0, 1, … nodes silent only so many of each node's answers are downloaded.
    With `narrow`, each pad covers only the stripes that its first subquery touches: audit whether that is enough.

    >>> table = "a1 | b1 | a3+b2 \\n a2 | b2 | a4+b1"
    >>> scheme = TableScheme(table, Code.replication(2), files="ab", hide="permute", order="shuffled")
    >>> run = scheme.retrieve(scheme.encode([b"yes", b"no"]), 2)
    >>> run.file, run.cpop
    (b'no', Fraction(3, 2))
    """

    source: str | None = None
    """The text of the scheme file that it was read from, comments and all."""

    def __init__(
        self,
        table: QueryTable | str | Sequence[Draw],
        code: Code,
        *,
        alpha: int | None = None,
        nu: int | None = None,
        t: int = 1,
        liars: int = 0,
        files: str | None = None,
        hide: Literal["permute", "mix"] | None = None,
        order: Literal["shuffled"] | None = None,
        let: Mapping[str, str] | None = None,
        shared: str | None = None,
        read: Sequence[int] | None = None,
        coalitions: Iterable[Iterable[int]] | None = None,
        name: str | None = None,
        narrow: bool = False,
    ) -> None:
        check_code(code)
        secret = Secret(files, hide, order)
        self.draws = checked_draws(table, files)  # as they were written
        if shared is None:  # cells made with rp.shared speak for themselves
            letters = {symbol.letter for draw in self.draws for symbol in shared_rows(draw.table)}
            shared = "".join(sorted(letters)) or None
        self.letters = Letters(code.gf, files, shared, let, [draw.table for draw in self.draws])
        self._is_drawn, self._name = isinstance(table, list | tuple), None if name is None else _plain_name(name)
        self._steps = None if read is None else ReadSteps(read)
        if self._steps and order:
            raise SettingError("read", "needs each node's first answers, so the order cannot be shuffled: drop one")

        tables = []
        for number, draw in enumerate(self.draws, 1):
            with setting(self._key_of_table(number)):
                tables.append(self.letters.meant_in(draw.table, written_for=draw.wanted))
                draw.table.check_height(code.n)  # as it was written, it can say how it was read
        if alpha is None:
            alpha = max(each.alpha for each in tables)
        for number, each in enumerate(tables, 1):
            with setting(self._key_of_table(number)):
                each.over(code, whole("alpha", alpha, 1))
        self.meant = tuple(tables)  # each draw's table, with its letters in their roles
        if self._steps:
            tables = self._steps.in_layers(tables)
        if self._is_drawn:
            secret = replace(secret, choice=_choice(self.draws, tables, files))
        if nu is None:
            nu = min(code.n, len(self._steps.counts) - 1) if self._steps else 0
        super().__init__(
            code, alpha=alpha, nu=nu, t=t, liars=liars, secret=secret, coalitions=coalitions, narrow=narrow
        )
        self.fixed = tables[0]

    def plan(self, so_far: Progress) -> QueryTable:
        if self._is_drawn:
            raise ValueError(f"{self.name} draws its table in secret: see its draws, or audit the scheme itself")
        return _next_layer_of(self.fixed, so_far)

    def awaited(self, so_far: Progress) -> int | None:
        if self._steps and not self._steps.reads(so_far.layers + 1, silent=len(so_far.down)):
            return 0
        return self.quorum

    def sender_type(self) -> type[Sender]:
        return SendAhead if self._steps else Sender

    @property
    def name(self) -> str:
        return self._name or super().name

    @property
    def reading(self) -> Reading | None:
        """How the table was read, if there is just one and it came from text."""
        reading = None if self._is_drawn else self.draws[0].table.reading
        if reading and self.letters.indexed:
            return replace(reading, notes=(*reading.notes, f"{self.letters.indexed}_{{1,2}} is stripe 2 of file 1"))
        return reading

    @property
    def written(self) -> QueryTable | tuple[Draw, ...]:
        """Its one table or its draws, as they were given."""
        return self.draws if self._is_drawn else self.draws[0].table

    @property
    def settings(self) -> dict[str, Any]:
        """The keywords that, with `written` and the code, give this scheme again. Those not set are left out."""
        settings = {
            "alpha": self.alpha,
            "nu": self.nu,
            "t": self.t,
            "liars": self.liars,
            "files": self.secret.files,
            "hide": self.secret.hide,
            "order": self.secret.order,
            "let": self.letters.let or None,
            "shared": self.letters.shared,
            "read": self._steps.counts if self._steps else None,
            "coalitions": [sorted(nodes) for nodes in self.coalitions] if self.coalitions else None,
            "narrow": self.narrow or None,
            "name": self._name if type(self) is TableScheme else self.name,
        }
        return {key: value for key, value in settings.items() if value is not None}

    def turned(self) -> "TableScheme | None":
        """With columns as nodes, if it was only assumed that rows are, and the columns fit the code too."""
        if not any(draw.table.reading and draw.table.reading.turned for draw in self.draws):
            return None
        draws = []
        for draw in self.draws:
            reading = draw.table.reading
            draws.append(replace(draw, table=QueryTable(reading.turned)) if reading and reading.turned else draw)
        return TableScheme(draws if self._is_drawn else draws[0].table, self.code, **self.settings)

    def _key_of_table(self, number: int) -> tuple[str | int, ...] | None:
        return ("tables", number, "table") if self._is_drawn else None


def _plain_name(name: str) -> str:
    """One line that can be printed and saved. A file's name may hold bytes that are not UTF-8."""
    with setting("name"):
        instance("it", name, str, '"My scheme"')
    return re.sub("[\x00-\x1f\x7f\ud800-\udfff]", "\ufffd", " ".join(name.split()))


def _next_layer_of(table: QueryTable, so_far: Progress) -> QueryTable:
    if so_far.layers == len(table.layers):
        return table.up_to(0)
    subqueries = table.layers[so_far.layers]
    return table.of_columns(table.n, table.columns[subqueries.start - 1 : subqueries.stop - 1], [len(subqueries)])


def _choice(draws: Sequence[Draw], tables: Sequence[QueryTable], files: str | None) -> Listed:
    lists = []
    for letter in files or [None]:
        outcomes = []
        for draw, table in zip(draws, tables, strict=True):
            if draw.chance and draw.wanted in (None, letter):
                outcomes.append(Outcome(Fraction(draw.chance), partial(_next_layer_of, table)))
        lists.append(outcomes)
    return Listed(lists)
