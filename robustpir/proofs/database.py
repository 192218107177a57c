"""Database privacy: whether the answers tell an honest client anything of the files that it did not want.

Let U hold the answers' coefficients of all that is unwanted, the pads' interference and the other files, and S those
of the rows that the nodes share. The answers tell nothing exactly when rank [U S] = rank S. Otherwise some
combination of them is free of shared rows, and depends on another file.
"""

from collections.abc import Collection, Sequence

import numpy as np

from .. import limits
from ..core import Code, QueryTable, Symbol
from ..core.privacy import coefficients
from ..field import rank
from ..options.shared_rows import shared_rows


def hides_other_files(table: QueryTable, code: Code, heard: Sequence[Collection[int]]) -> bool | None:
    """`heard` holds the nodes that answered each layer. None if the table is too large to judge."""
    answered = (
        (node, cell)
        for layer, nodes in zip(table.layers, heard, strict=True)
        for subquery in layer
        for node in nodes
        if (cell := table.columns[subquery - 1][node - 1])
    )
    shared = shared_rows(table)
    if not shared:  # then U must be zero
        return not any(_is_unwanted(s) and code.matrix[:, node - 1].any() for node, cell in answered for _, s in cell)

    answers = list(answered)
    cells, unwanted = [cell for _, cell in answers], list(filter(_is_unwanted, table.symbols))
    if len(cells) * (len(unwanted) * code.k + len(shared)) > limits.DENSE_ENTRIES:
        return None
    # A symbol stands for k blocks, which reach the answer through the node's column of the generator.
    columns = code.matrix.T[[node - 1 for node, _ in answers]]
    u = code.gf.multiply(coefficients(cells, unwanted, code.gf)[:, :, None], columns[:, None, :])
    s = coefficients(cells, shared, code.gf)
    return rank(code.gf, np.hstack([u.reshape(len(cells), len(unwanted) * code.k), s])) == rank(code.gf, s)


def _is_unwanted(symbol: Symbol) -> bool:
    return not (symbol.is_wanted or symbol.is_shared)
