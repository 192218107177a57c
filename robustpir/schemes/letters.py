"""What the letters in a written table mean: files, shared rows, abbreviations, or else pads."""

import re
import reprlib
from collections.abc import Mapping, Sequence

from ..checks import SettingError, setting, within
from ..core import Cell, QueryTable, Symbol, TableError, Term, in_field
from ..field import Field
from ..notation.grammar import parse_cell
from ..options import naming
from ..options.secret import check_letters


class Letters:
    def __init__(
        self,
        field: Field,
        files: str | None,
        shared: str | None,
        let: Mapping[str, str] | None,
        tables: Sequence[QueryTable],
    ) -> None:
        self._field, self.files, self.shared = field, files, shared
        if shared is not None:
            check_letters("shared", shared, "s")
            for letter in set(shared) & set(f"e{files or ''}"):
                raise SettingError("shared", f"{letter} already names stripes: choose another letter, such as s")
        if not isinstance(let, Mapping | None):
            raise SettingError("let", f'must map names to sums, as in y1 = "b1+b2", not {reprlib.repr(let)}')
        self.let = dict(let or {})
        self._sums: dict[Symbol, Cell] = {}
        self._terms = 0  # that abbreviations have been expanded to
        names = {name: self._name(name) for name in self.let}
        self._abbreviating = {symbol.letter for symbol in names.values()}
        for name, symbol in names.items():
            with setting(("let", name)):
                self._define(symbol, self.let[name])
        symbols = {symbol for table in tables for symbol in table.symbols}
        symbols |= {symbol for cell in self._sums.values() for _, symbol in cell}
        self.indexed = self._letter_of_every_file(symbols)

    def meant_in(self, table: QueryTable, written_for: str | None) -> QueryTable:
        """The table with its abbreviations spelt out and its letters given their roles, for wanting the first file."""
        self._refuse_queries_set_aside(table)
        if self.let:
            table = table.rewritten(self._expanded)
        if self.shared:
            table = table.rewritten(lambda cell: naming.with_shared(cell, self.shared or ""))
        if self.files:
            number = self.files.index(written_for) + 1 if written_for else 1
            table = table.rewritten(lambda cell: naming.with_files(self._by_letter(cell), self.files or "", number))
        return table

    def _letter_of_every_file(self, symbols: set[Symbol]) -> str | None:
        """The W of W_{1,3}, stripe 3 of file 1. It is a pad if the scheme writes any stripe in the usual way."""
        if not self.files or any(symbol.is_stripe or symbol.letter in self.files for symbol in symbols):
            return None
        letters = {symbol.letter for symbol in symbols if symbol.second is not None} - set(f"u{self.shared or ''}")
        return letters.pop() if len(letters) == 1 else None

    def _by_letter(self, cell: Cell) -> Cell:
        """The cell with a3 in place of W_{1,3}."""
        terms, files = [], self.files or ""
        for coefficient, symbol in cell:
            if symbol.letter == self.indexed:
                if not (symbol.number and symbol.number <= len(files) and symbol.second) or symbol.upper is not None:
                    raise TableError(
                        f"{symbol} is no stripe: write its file, 1 to {len(files)}, then its stripe, from 1"
                    )
                symbol = Symbol(files[symbol.number - 1], symbol.second)
            terms.append(Term(coefficient, symbol))
        return Cell(terms)

    def _refuse_queries_set_aside(self, table: QueryTable) -> None:
        """The reader knows no letter's meaning, so it may take the queries s1, s2 for the names of servers."""
        letters = {*(self.files or ""), *(self.shared or ""), *self._abbreviating}
        for aside in table.reading.set_aside if table.reading else ():
            words = re.findall(r"[^\s,|]+", aside.text)
            if words and all(word[0] in letters and re.fullmatch(r"[a-z]_?[0-9]*", word) for word in words):
                raise TableError(
                    f"it was read as if {aside}, but this scheme gives {words[0][0]} a meaning: begin each row with "
                    "its node, as in node 1 | …, and give the table no other labels or header"
                )

    def _name(self, name: str) -> Symbol:
        try:
            cell = parse_cell(name) if isinstance(name, str) else None
        except TableError:
            cell = None
        if not cell or len(cell) > 1 or cell[0].coefficient != 1:
            raise SettingError(("let", name), "an abbreviation is one letter and a number, such as y1")
        symbol = cell[0].symbol
        if symbol.letter in f"e{self.files or ''}{self.shared or ''}":
            raise SettingError(("let", name), f"{symbol.letter} is taken: choose another letter, such as y")
        return symbol

    def _define(self, symbol: Symbol, written: str) -> None:
        cell = parse_cell(written) if isinstance(written, str) else None
        if not cell:
            raise TableError(f'must be a sum in quotes, such as "b1+2b2", not {reprlib.repr(written)}')
        if symbol in self._sums:
            raise TableError(f"{symbol} is defined twice: drop one")
        self._sums[symbol] = in_field(self._expanded(cell), self._field)

    def _expanded(self, cell: Cell) -> Cell:
        """A letter that abbreviates is never a pad too: a slip in its number would pass for one, and hide a leak."""
        for _, symbol in cell:
            if symbol.letter in self._abbreviating and symbol not in self._sums:
                raise TableError(f"{symbol} is not defined: define it under let, above any abbreviation that uses it")
            self._terms += len(self._sums.get(symbol, ()))
        within("ENUMERATED_TERMS", self._terms, "the abbreviations expand to {} terms or more", "use shorter sums")
        return naming.substituted(cell, self._sums, self._field)
