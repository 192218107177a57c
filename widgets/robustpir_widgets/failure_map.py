"""Every failure pattern at a glance."""

import math
from functools import lru_cache
from itertools import groupby

from markupsafe import Markup

import robustpir as rp
from robustpir.analysis.sweep import Sweep, SweepRow
from robustpir.markup import counted, join, named, tag

from . import parts, queries
from .panel import Panel

MOST_PATTERNS = 500
BUDGET = 500_000  # table cells, over all patterns


class FailureMap(queries.TableView):
    """A tile for each pattern, with a bar for the load on each node. Click one to open its run."""

    def build(self) -> list[object]:
        self.opened = Panel(self.act)
        return [self.panel, self.opened]

    def draw(self) -> None:
        run, rows = self.session.run, _sweep(self.session.scheme)
        tallest = max(max(row.load) for row in rows) or 1
        groups = []
        for size, group in groupby(rows, key=lambda row: len(row.down)):
            same, total = list(group), math.comb(run.table.n, size)
            costs = sorted({row.cpop for row in same if row.decodable})
            cost = "cPoP " + " to ".join(map(str, dict.fromkeys(costs[:1] + costs[-1:]))) if costs else ""
            failing = f"✗ {sum(row.failed for row in same)} fail" * any(row.failed for row in same)
            count = counted(total, "pattern") if len(same) == total else f"{len(same)} of {total:,} patterns"
            tiles = [_tile(row, float(tallest), row.down == self.session.down.keys()) for row in same]
            label = tag(
                "div.size", tag("b", f"{size} silent"), [tag("small", text) for text in (count, cost, failing) if text]
            )
            groups.append(join(label, tag("div.tiles", tiles)))
        legend = (
            "Each bar is the number of answers from one node, and ✕ a silent node. Click a pattern to open its run."
        )
        self.panel.show(parts.hint(legend), tag("div.map", groups))
        title = tag("p", tag("b", f"With {named('node', self.session.down)} silent"))
        self.opened.show(
            title, parts.facts(run), parts.alerts(run), queries.table(run, self.look), parts.hint(queries.POINT)
        )

    def on_open(self, nodes: str) -> None:
        self.session.change(down={int(node) for node in nodes.split()})


@lru_cache(maxsize=8)
def _sweep(scheme: rp.Scheme) -> Sweep:
    n, k = scheme.code.n, scheme.code.k
    cells = n * k * scheme.alpha // max(1, n - scheme.nu - k) * (1 if scheme.padded else 20 * n)
    room = max(scheme.nu + 1, min(MOST_PATTERNS, BUDGET // max(1, cells)))
    one_more = scheme.nu < n and sum(math.comb(n, size) for size in range(scheme.nu + 2)) <= room
    return rp.sweep(scheme, up_to=scheme.nu + one_more, sample=room, liars=0, progress=False)


def _tile(row: SweepRow, tallest: float, opened: bool) -> Markup:
    step = 11 if len(row.load) <= 8 else 5 if len(row.load) <= 20 else 3
    bars = "".join(
        f"M{j * step} 20h{step - 1}v{-19 * float(load) / tallest:.0f}h{1 - step}z" for j, load in enumerate(row.load)
    )
    crosses = "".join(f"M{(j - 1) * step} 19l{step - 1}-9m0 9l{1 - step}-9" for j in row.down)
    verdict = "does not decode" if not row.decodable else "NOT private" if row.private is False else f"cPoP {row.cpop}"
    note = f"With {named('node', row.down)} silent: {verdict}; answers from each node: {' '.join(map(str, row.load))}."
    return tag(
        "button.tile.failed" if row.failed else "button.tile",
        tag("svg", tag("path.bars", d=bars), tag("path.crosses", d=crosses), width=len(row.load) * step, height=20),
        tag("small", "✗ " * row.failed, ",".join(map(str, sorted(row.down))) or "none") if step > 5 else "",
        type="button",
        tabindex=-1,
        data_action=f"open {' '.join(map(str, sorted(row.down)))}",
        data_note=note,
        aria_label=note,
        aria_pressed=str(opened).lower(),
    )
