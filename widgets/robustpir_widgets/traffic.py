"""One retrieval's upload and download together, against simply downloading everything."""

from collections.abc import Iterator
from typing import NamedTuple

import robustpir as rp
from robustpir.toolkit import counted, named, offers_narrow, uploads_of

from . import charts, run_facts

WHOLE, NARROW, EVERYTHING = "whole pads", "narrow pads", "everything"
STYLES = {NARROW: (charts.BLUE, "dash"), EVERYTHING: (charts.GREY, "solid")}


class Volume(NamedTuple):
    """Symbols. A longer file makes the download longer, and leaves the upload as it is."""

    name: str
    up: int
    down: int

    @property
    def total(self) -> int:
        return self.up + self.down


class Traffic:
    """`own` is the run's real traffic. The same table with the other kind of pad is counted from its cells.

    `leaks` says that the scheme is known not to be private, which one run cannot always show.
    """

    def __init__(self, run: rp.Run, leaks: bool = False) -> None:
        self.run, self.uploads, self.leaks = run, uploads_of(run), leaks or bool(run.leak)
        self.everything = Volume(EVERYTHING, 0, run.catalogue.m * run.catalogue.file_symbols)
        kind = NARROW if run.scheme.narrow else WHOLE
        self.own = Volume(kind if self.uploads else "this scheme", run.upload, run.download)
        self.other: Volume | None = None
        if self.uploads and self.uploads.narrow is not None:
            name, upload = (WHOLE, self.uploads.whole) if run.scheme.narrow else (NARROW, self.uploads.narrow)
            self.other = Volume(name, upload, run.download)
        self.lines = [line for line in (self.own, self.other, self.everything) if line]

    @property
    def title(self) -> str:
        c = self.run.catalogue
        silent = f"{named('node', self.run.down)} silent"
        return f"This retrieval, up and down together: {counted(c.m, 'file')} of {c.file_symbols:,} symbols, {silent}."

    def rows(self) -> list[list[str]]:
        rows = [["symbols", "up", "down", "together", "ratio"]]
        for line in self.lines:
            name = f"{line.name} (this run)" if line is self.own and self.uploads else line.name
            counts = (f"{count:,}" for count in (line.up, line.down, line.total))
            ratio = line.total / self.everything.total
            rows.append([name, *counts, f"× {ratio:,.0f}" if ratio >= 100 else f"× {ratio:.3g}"])
        return rows

    def notes(self) -> Iterator[str]:
        if self.run.failure:
            yield "This retrieval failed, so its traffic bought no file."
            return
        if self.leaks:
            yield "This scheme is not private, so it is no fair match for downloading everything, which is."
        else:
            yield from self._savings()
        if self.other:
            yield "A narrow pad covers only the stripes that its subquery touches. The other rows are not sent."
        if run_facts.is_padded(self.run):
            yield "Every file is padded to the longest one, so a short file costs as much as that."
        if run_facts.is_drawn(self.run):
            yield "This scheme draws its queries, so another retrieval may cost more or less."
        yield "The chart carries these counts to other sizes: the download grows with a file, and the upload does not."

    def _savings(self) -> Iterator[str]:
        if self.own.total > self.everything.total:
            yield "Here it is cheaper to download everything, which is private too, and could do without queries."
        elif self.own.total < self.everything.total:
            yield "This scheme moves less than simply downloading everything."
        excess = None if self.uploads is None or self.run.scheme.narrow else self.uploads.excess()
        if excess:
            yield excess + "."
        elif self.uploads and self.uploads.narrow is not None:
            saved = f"{self.uploads.whole - self.uploads.narrow:,} of the {self.uploads.whole:,} symbols"
            yield f"Narrow pads (narrow=True) save {saved} that whole pads upload."
        elif self.uploads and offers_narrow(self.run.scheme):
            yield f"{self.uploads.why_not_narrow}."

    def figure(self) -> charts.Figure:
        c = self.run.catalogue
        # Rows from one symbol long, to well past this run's and past where the upload stops mattering.
        longest = 30 * max(c.length, max(line.up for line in self.lines) * c.length // self.everything.down, 3)
        lengths = sorted({round(longest ** (step / 40)) for step in range(41)} | {c.length})
        part, traces = c.code.k * c.alpha, []
        for line in self.lines:
            colour, dash = STYLES.get(line.name, (charts.BLUE, "solid"))
            points = [(part * length, line.up + line.down * length / c.length) for length in lengths]
            traces.append(charts.line(line.name, points, "lines", colour, dash=dash))
        traces.append(charts.ring("this run", [(c.file_symbols, self.own.total)]))
        decades = {"type": "log", "tickvals": [10**power for power in range(16)]}
        x, y = {"title": "symbols in a file"} | decades, {"title": "symbols up and down"} | decades
        return charts.figure(traces, x, y, 320)
