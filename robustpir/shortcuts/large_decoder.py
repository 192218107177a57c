"""A shortcut for decoding a large planned table, without an equation for every cell. core/decoder.py says what is done.

It serves plain pads on a Reed–Solomon code, where no answer is to spare. Any other table goes to `eliminate`.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping

import numpy as np

from ..core import QueryTable, Run, Symbol
from ..core.decoder import decode
from ..field import Symbols, matmul
from .interpolation import Samples, decoding_matrix, interpolated


def decode_large(run: Run) -> Run:
    blocks = decode_if_planned(run)
    return decode(run) if blocks is None else run.finished(blocks)


def decode_if_planned(run: Run) -> Symbols | None:
    """The file's k×α×L symbols, or None if the shortcut does not apply."""
    table, code = run.exact_table, run.catalogue.code
    if not code.points or not _is_planned(table):
        return None
    values: dict[Symbol, dict[int, Symbols]] = defaultdict(dict)  # of each pad and stripe, at the nodes that gave one
    for layer, matrices in zip(reversed(table.layers), reversed(run.received), strict=True):
        answers = {node: iter(matrix[::-1]) for node, matrix in matrices.items()}
        for subquery in reversed(layer):
            column, pad = table.columns[subquery - 1], table.distinct_by_subquery[subquery - 1][0][0].symbol
            alone, carrying, parts = values.pop(pad, {}), {}, []
            for node, rows in answers.items():
                cell = column[node - 1]
                if cell and len(cell) == 1:
                    alone[node] = next(rows)
                elif cell:
                    carrying[node] = next(rows)
                    parts.append(cell[1].symbol)
            if len(alone) != code.k:
                return None
            if carrying:
                interference = matmul(code.gf, interpolated(code, _at(alone), _at(carrying)), _stacked(alone))
                left = code.gf.subtract(_stacked(carrying), interference)
                for node, part, value in zip(carrying, parts, left, strict=True):
                    values[part][node] = value
    stripes = [values[Symbol("e", stripe)] for stripe in range(1, run.catalogue.alpha + 1)]
    if any(len(known) != code.k for known in stripes):
        return None
    return np.stack([matmul(code.gf, decoding_matrix(code, _at(known)), _stacked(known)) for known in stripes], axis=1)


def _is_planned(table: QueryTable) -> bool:
    """Whether every cell is its subquery's one fresh pad, perhaps with an older symbol on top, all unscaled."""
    first_use = table.first_use
    for subquery, cells in enumerate(table.distinct_by_subquery, 1):
        if len({cell[0] for cell in cells}) != 1 or first_use[cells[0][0].symbol] != subquery:
            return False
        for cell in cells:
            if len(cell) > 2 or cell[0].coefficient != 1 or cell[-1].coefficient != 1:
                return False
            if len(cell) == 2 and first_use[cell[1].symbol] == subquery:
                return False
    return all(symbol.is_pad or symbol.is_wanted for symbol in first_use) and not _has_an_empty_cell(table)


def _has_an_empty_cell(table: QueryTable) -> bool:
    return any(() in column for column in table.columns)


def _at(nodes: Collection[int]) -> Samples:
    return Samples(tuple(nodes), (1,) * len(nodes))


def _stacked(rows: Mapping[int, Symbols]) -> Symbols:
    return np.concatenate(list(rows.values())).reshape(len(rows), -1)
