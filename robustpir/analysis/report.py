"""An audit's verdict."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from markupsafe import Markup

from .. import markup
from ..markup import counted, named, tag
from ..retrieval import Progress
from ..table import QueryTable, drawing
from ..table.privacy import Leak


@dataclass(frozen=True, repr=False)
class Report:
    """Costs are in rows: an answer's row is L symbols, a query's is mα. Without pads, they are means over the keys.

    `private` is None when it could not be proved, which happens only if `method` is "sample".
    """

    private: bool | None
    decodable: bool
    cpop: Fraction
    bound: Fraction | None  # nᵢ/(nᵢ − k − t + 1), where enough nodes answer for it to exist
    down: frozenset[int]
    t: int
    method: Literal["rank", "enumeration", "sample"]
    download: int | Fraction
    upload: int | Fraction
    load: tuple[int | Fraction, ...]  # the rows that each node answered
    progress: Progress
    coalitions: tuple[frozenset[int], ...] | None = None
    leak: Leak | None = None  # the witness, if the method is rank
    why_not_private: str | None = None
    short: Mapping[int, int] | None = None  # for each stripe that cannot be decoded, the equations that it lacks
    why_not_decodable: str | None = None

    @property
    def table(self) -> QueryTable:
        return self.progress.table

    @property
    def passed(self) -> bool:
        return bool(self.private and self.decodable)

    def to_dict(self) -> dict[str, Any]:
        """Plain values for JSON. Fractions are text, such as "5/3"."""
        leak = self.leak and {
            "nodes": sorted(self.leak.nodes),
            "weights": [{"node": j, "subquery": s, "weight": w} for (j, s), w in self.leak.weights.items()],
            "reveals": str(self.leak.reveals),
        }
        names = "private", "decodable", "t", "method", "why_not_private", "why_not_decodable"
        return {name: getattr(self, name) for name in names} | {
            "down": sorted(self.down),
            "cpop": str(self.cpop),
            "bound": self.bound and str(self.bound),
            "subqueries": self.table.d,
            "download": exact_json(self.download),
            "upload": exact_json(self.upload),
            "load": [exact_json(rows) for rows in self.load],
            "leak": leak,
            "short": {str(stripe): count for stripe, count in (self.short or {}).items()},
        }

    def verdicts(self) -> list[tuple[bool | None, str]]:
        """Privacy, decodability and cost in words, each with whether it is good news."""
        watchers = {0: "no node (t = 0)", 1: "any one node"}.get(self.t, f"any {self.t} colluding nodes")
        if self.coalitions is not None:
            watchers = "; ".join(named("node", coalition) for coalition in self.coalitions)
        privacy = {
            True: f"Private against {watchers}, proved by {self.method}.",
            False: f"NOT private: {self.why_not_private}.",
            None: f"Privacy is not proved: {self.why_not_private}.",
        }[self.private]
        silent = f"with {named('node', self.down)} silent"
        decoding = f"Decodable {silent}." if self.decodable else f"NOT decodable {silent}: {self.why_not_decodable}."
        cost = f"cPoP = {self.cpop}" + (f" against the bound {self.bound}" if self.bound else "")
        if self.method != "rank":
            cost += f", as a mean over {'all' if self.method == 'enumeration' else 'a sample of the'} keys."
        else:
            subqueries = counted(self.table.d, "subquery", "subqueries")
            cost += f": {self.download} of {self.upload} cells answered, in {subqueries}."
        return [(self.private, privacy), (self.decodable, decoding), (None, cost)]

    def html(self) -> Markup:
        lines = [
            tag("p", text) if good is None else tag("p.good", "✓ ", text) if good else tag("p.bad", "✗ ", text)
            for good, text in self.verdicts()
        ]
        marked = self.leak.weights if self.leak else ()
        return markup.join(lines, drawing.draw(self.table, lost=self.progress.lost, marked=marked))

    def __repr__(self) -> str:
        return "\n".join(text for _, text in self.verdicts())

    def _repr_html_(self) -> str:
        return markup.standalone(self.html())


def exact_json(number: int | Fraction) -> int | str:
    return int(number) if number.denominator == 1 else str(number)
