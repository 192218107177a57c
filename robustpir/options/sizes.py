"""Refuse a retrieval that would be too large, before anything is planned or drawn for it."""

import math
from fractions import Fraction

from .. import limits
from ..checks import amount, within
from ..core import Code, Pads, QueryTable


def check_robust_scheme(code: Code, nu: int, t: int, alpha: int, narrow: bool) -> None:
    n, k = code.n, code.k
    parts = n - nu - k - t + 1  # in a subquery
    cells = n * math.ceil(Fraction(k * alpha, parts))
    # A narrow pad covers at least the stripes that its parts come from. The client counts exactly, before it draws.
    upload = cells * (min(alpha, math.ceil(parts / k)) if narrow else alpha)
    if cells > limits.TABLE_CELLS or upload > limits.TRAFFIC_BYTES:
        from ..bounds import smallest_alpha

        modest = smallest_alpha(n, k, nu, 0.05, t)
        what = f"with α = {amount(alpha)} and {nu} nodes silent, a ({n},{k}) code needs"
        remedy = f"lower nu, or pass alpha={modest}, which costs at most 5% more (see rp.bounds.smallest_alpha)"
        within("TABLE_CELLS", cells, what + " a table of {} cells", remedy)
        if not narrow:
            remedy += ", or narrow=True"
        within("TRAFFIC_BYTES", upload, what + " {} bytes of queries for each stored file", remedy)


def check_traffic(table: QueryTable, pads: Pads) -> None:
    catalogue = pads.catalogue
    upload, download = pads.upload(table, catalogue.alpha, table) * catalogue.m, table.cells_sent * catalogue.length
    remedy = "use fewer files or a smaller α"
    if type(pads) is Pads and upload > download and any(symbol.is_pad for symbol in table.symbols):
        remedy += ", or a scheme with narrow=True"
    traffic = (upload + download) * catalogue.code.gf.dtype.itemsize
    within("TRAFFIC_BYTES", traffic, "the queries and answers would take {} bytes", remedy)
