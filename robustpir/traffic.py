"""The work of the nodes in a run, and its upload with each kind of pad."""

from fractions import Fraction
from typing import NamedTuple

from .core import Pads, Query, Run
from .options import offers_narrow
from .options.narrow import NarrowPads
from .options.narrow_matrix import NarrowMatrix
from .proofs.privacy import leak_in_run


def work_of(run: Run) -> Fraction:
    """Each symbol of a query that is answered multiplies a row of L symbols."""
    unanswered: dict[int, list[int]] = {}  # the size of each row that a node has yet to answer
    symbols = 0
    for sent, received in zip(run.sent, run.received, strict=True):
        for node, query in sent.items():
            sizes = row_sizes(query) or unanswered[node]  # with none, it reads on in what was sent ahead
            unanswered[node] = sizes[query.answers :]
            if node in received:
                symbols += sum(sizes[: query.answers])
    return Fraction(symbols * run.catalogue.length, run.catalogue.file_symbols)


def row_sizes(query: Query) -> list[int]:
    matrix: object = query.matrix
    if isinstance(matrix, NarrowMatrix):
        return [len(stripes) * matrix.symbols.shape[1] for stripes in matrix.stripes]
    return [query.shape[1]] * len(query)


class Uploads(NamedTuple):
    """In symbols. `narrow` is None where such pads are no remedy, and `why_not_narrow` then gives the reason."""

    database: int
    whole: int
    narrow: int | None = None
    why_not_narrow: str | None = None

    def excess(self) -> str | None:
        """A sentence, if whole pads upload more than the database."""
        if self.whole <= self.database:
            return None
        remedy = self.why_not_narrow or f"With narrow=True the upload would be {self.narrow:,}"
        if self.narrow is not None and self.narrow > self.database:
            remedy += ", which is still more: the files are too short"
        return f"Whole pads upload more than the database itself, of {self.database:,} symbols. {remedy}"


def uploads_of(run: Run) -> Uploads | None:
    """None unless the scheme hides the file by pads alone."""
    scheme, table, sent, catalogue = run.scheme, run.exact_table, run.sent_table, run.catalogue
    if not scheme.secret.only_pads or not any(symbol.is_pad for symbol in table.symbols):
        return None
    uploads = Uploads(catalogue.m * catalogue.file_symbols, catalogue.m * Pads.upload(table, catalogue.alpha, sent))
    if not offers_narrow(scheme):
        return uploads._replace(why_not_narrow=f"{scheme.name} has no narrow=True, as RobustPIR has")
    pads = scheme.pad_type() if scheme.narrow else NarrowPads
    narrow = catalogue.m * pads.upload(table, catalogue.alpha, sent)
    if narrow == uploads.whole:
        return uploads._replace(why_not_narrow="Here narrow=True saves nothing, as every query touches every stripe")
    try:
        leak = not scheme.narrow and leak_in_run(run, pads)
    except ValueError:  # past a limit, which is no reason to refuse a summary
        return uploads._replace(why_not_narrow="With narrow=True this table is too large to prove private")
    if leak:
        return uploads._replace(why_not_narrow="With narrow=True this table would not be private")
    return uploads._replace(narrow=narrow)
