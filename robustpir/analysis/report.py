"""An audit's verdict."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from markupsafe import Markup

from ..checks.words import counted, named
from ..core import Leak, Progress, QueryTable
from ..display import drawing, markup
from ..notation.files import no_stripe_warning
from ..notation.reading import Reading
from ..proofs.bare_sums import BareSum
from ..proofs.leakage import Tell
from .own_planners import ASSUMPTION

BoundKind = Literal["proved limit", "optimum", "best known"]
DATABASE_PRIVACY = {
    True: "The database is private: the answers tell an honest client nothing of the other files.",
    False: "The database is NOT private: some combination of the answers has no shared row, and shows another file.",
    None: "Privacy of the database is not proved: the table is too large, or only sampled.",
}


@dataclass(frozen=True, repr=False)
class Report:
    """Costs are in rows, one for each cell: an answer's row is L symbols, a query's is mα. A `Run` counts symbols.
    Where the client draws its table, costs are means over the draws. With `narrow` pads only a part of a query's row is
    sent, and `upload` counts that part, so that it is still the symbols that go up, over mα.

    `private` and `decodable` are None when they could not be proved. `bits` is what the worst coalition learns of the
    wanted file, where all are equally likely; None if that is not known. `database_private` says whether the answers
    keep the other files from an honest client.

    `cpop` is what was downloaded, even if that does not decode. A report is true if it `passed`.

    `bound` is a cPoP to compare with, or None where none applies. `bound_kind` says what it is: the "proved limit" as
    m → ∞, which no table with pads can beat; the "optimum" for `files` files; or merely the "best known" scheme's cost.

    `reading` says how the table was read, if it came from text or a file.

    >>> import robustpir as rp
    >>> report = rp.audit(rp.example(2), down={1})
    >>> report.passed, report.cpop, report.bits, report.database_private
    (True, Fraction(2, 1), 0.0, False)
    """

    private: bool | None
    decodable: bool | None
    cpop: Fraction
    bound: Fraction | None
    silent_from: Mapping[int, int]  # each silent node's first silent layer
    t: int
    liars: int
    method: Literal["rank", "orbits", "enumeration", "sample"]
    download: int | Fraction
    upload: int | Fraction
    load: tuple[int | Fraction, ...]  # the rows that each node answered
    progress: Progress
    files: int | None = None  # the m that the verdict is for; a proof by rank holds for every m
    coalitions: tuple[frozenset[int], ...] | None = None
    leak: Leak | Tell | BareSum | None = None  # the witness, which `replay`s on a run
    why_not_private: str | None = None
    short: Mapping[int, int] | None = None  # for each stripe that cannot be decoded, the equations that it lacks
    why_not_decodable: str | None = None
    bound_kind: BoundKind | None = None
    reading: Reading | None = None
    bits: float | None = None
    database_private: bool | None = None
    drawn: str | None = None  # what the client draws among, if anything: "keys" or "tables"
    narrow: bool = False
    cells_sent: int | Fraction = 0  # which is the upload, if the pads are whole
    own_planner: bool = False
    has_shared_rows: bool = False
    pads_beside_files: str = ""  # the letters that are pads in a scheme with named files, where one may be a slip

    @property
    def down(self) -> frozenset[int]:
        return frozenset(self.silent_from)

    @property
    def answering(self) -> int:
        """How many nodes are not silent from the start. One that fails later has been of use until then."""
        return self.table.n - sum(layer == 1 for layer in self.silent_from.values())

    @property
    def table(self) -> QueryTable:
        return self.progress.table

    @property
    def passed(self) -> bool:
        return bool(self.private and self.decodable)

    @property
    def leak_by_rank(self) -> Leak | None:
        """The witness, if it is a combination of queries in which the pads cancel."""
        return self.leak if isinstance(self.leak, Leak) else None

    @property
    def no_stripe(self) -> str | None:
        """A warning if a table that was read asks for no stripe: its letters then mean something else to its author."""
        return no_stripe_warning(self.table) if self.reading else None

    def __bool__(self) -> bool:
        return self.passed

    def to_dict(self) -> dict[str, Any]:
        """Plain values for JSON. Fractions are text, such as "5/3"."""
        names = "private", "decodable", "t", "liars", "files", "method", "why_not_private", "why_not_decodable"
        return {name: getattr(self, name) for name in names} | {
            "n": self.table.n,
            "down": sorted(self.down),
            "cpop": str(self.cpop),
            "bound": self.bound and str(self.bound),
            "bound_kind": self.bound_kind,
            "subqueries": self.table.d,
            "traffic_unit": "rows",
            "download": exact_json(self.download),
            "upload": exact_json(self.upload),
            "narrow": self.narrow,
            "load": [exact_json(rows) for rows in self.load],
            "leak": self.leak and self.leak.to_dict(),
            "bits": self.bits,
            "database_private": self.database_private,
            "no_stripe": self.no_stripe,
            "reading": self.reading and self.reading.to_dict(),
            "short": {str(stripe): count for stripe, count in (self.short or {}).items()},
        }

    def verdicts(self) -> list[tuple[bool | None, str]]:
        """Privacy, decodability and cost in words, each with whether it is good news. Then, where nodes share rows,
        database privacy.
        """
        verdicts = [(self.private, self._privacy()), (self.decodable, self._decoding()), (None, self._cost())]
        if self.has_shared_rows:
            verdicts.append((self.database_private, DATABASE_PRIVACY[self.database_private]))
        return verdicts

    def _privacy(self) -> str:
        if self.private is None:
            return f"Privacy is not proved: {self.why_not_private}."
        if not self.private:
            return f"NOT private: {self.why_not_private}.{self._leakage()}"
        watchers = {0: "no node (t = 0)", 1: "any one node"}.get(self.t, f"any {self.t} colluding nodes")
        if self.coalitions is not None:
            watchers = "; ".join(named("node", coalition) for coalition in self.coalitions)
        scope = f" for {self.files} files" if self.files else ""
        if self.narrow:
            scope = " for each stripe"
        proved = f"Private against {watchers}, proved by {self.method}{scope}."
        return f"{proved} {ASSUMPTION}" if self.own_planner else proved

    def _leakage(self) -> str:
        if not isinstance(self.leak, Tell) or self.files is None:
            return ""
        guess = f"the best guess is right with chance {self.leak.wins}, against 1/{self.files} for a blind one"
        scope = "" if self.leak.names_files else f" These figures are for {self.files} files."
        if self.bits is None:
            return f" There, {guess}. Whether other nodes learn more is not known.{scope}"
        return f" That view gives away {bits_of_choice(self.bits, self.files)}, and {guess}.{scope}"

    def _decoding(self) -> str:
        silent = f"with {named('node', self.down)} silent"
        why_not = str(self.why_not_decodable).removeprefix(f"{silent}, ")  # a planner's reason also stands alone
        late = [f"node {j} from Layer {layer}" for j, layer in sorted(self.silent_from.items()) if layer > 1]
        if late:
            silent += f" ({', '.join(late)})"
        if self.liars:
            silent += f" and {self.liars} lying, in the worst case"
        if self.decodable is None:
            return f"Decoding is not proved: {silent}, it works for the {self.drawn or 'tables'} that were tried."
        return f"Decodable {silent}." if self.decodable else f"NOT decodable {silent}: {why_not}."

    def _cost(self) -> str:
        if self.drawn:
            cost = f"On average over {'a sample of the' if self.method == 'sample' else 'all'} {self.drawn}"
        else:
            subqueries = counted(self.table.d, "subquery", "subqueries")
            cost = f"{self.download} of {self.cells_sent} cells are answered, in {subqueries}"
        if self.decodable is not False:  # a download that gives no file has no cPoP
            cost += f": cPoP = {self.cpop}"
        elif self.drawn:
            cost += f", {self.download} cells are answered"
        if self.bound is not None:
            cost += f". {self._bound_in_words()}"
        if self.narrow and self.upload < self.cells_sent:
            cost += f". Narrow pads cut the upload from {self.cells_sent} rows of mα symbols to {self.upload}"
        elif self.narrow:
            cost += ". Narrow pads save no upload here, as every cell touches every stripe"
        if self.progress.rounds > 1 and not self.down:
            cost += ". Every node counts as answering: if the later layers make up for silent nodes, name those in down"
        return cost + "."

    def _bound_in_words(self) -> str:
        nodes = counted(self.answering, "node")
        if self.answering > self.table.n - len(self.down):
            nodes = f"the {nodes} not silent from the start"
        if self.bound_kind == "proved limit":
            return f"On {nodes}, the proved limit as m → ∞ is {self.bound}"
        if self.bound_kind == "optimum":
            return f"On {nodes}, the optimum for {self.files} files is {self.bound}"
        return f"On {nodes}, the best known scheme for large m costs {self.bound}, which is not proved to be the least"

    def _lines(self) -> list[tuple[bool | None, str]]:
        """The verdicts, after what they rest on."""
        lines: list[tuple[bool | None, str]] = []
        if self.no_stripe:
            lines.append((False, self.no_stripe))
        if self.reading:
            lines.append((None, str(self.reading)))
        if self.pads_beside_files:
            lines.append((None, f"Letters that name no file are pads: {', '.join(self.pads_beside_files)}."))
        return lines + self.verdicts()

    def marked_table(self, draw: Callable[..., Markup] = drawing.draw) -> Markup:
        """The table, with its lost cells struck out and those of a leak outlined."""
        marked = self.leak.weights if self.leak else ()
        unawaited = self.progress.unawaited(self.silent_from)
        return draw(self.table, lost=self.progress.lost, unawaited=unawaited, marked=marked)

    def html(self) -> Markup:
        return markup.join([markup.sentence(good, text) for good, text in self._lines()], self.marked_table())

    def __repr__(self) -> str:
        return "\n".join(text for _, text in self._lines())

    def _repr_html_(self) -> str:
        return markup.standalone(self.html())


def bits_of_choice(bits: float, files: int) -> str:
    """A leakage, beside all that there is to learn."""
    return f"{bits:.3g} of {math.log2(files):.3g} {'bit' if files == 2 else 'bits'}"


def exact_json(number: int | Fraction) -> int | str:
    return int(number) if number.denominator == 1 else str(number)
