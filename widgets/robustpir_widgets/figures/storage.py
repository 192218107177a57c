"""Figures of what nodes keep, and of how they answer."""

from collections.abc import Mapping
from typing import Any

import numpy as np

import robustpir as rp
from robustpir.toolkit import instance

from .figure import Figure
from .numbers import Grid, Place, grids


def shards(store: rp.Store, *, wanted: int | None = None, caption: str = "") -> Figure:
    """A column for each node, and a row for each stripe of each file. The `wanted` file's rows are coloured.

    >>> store = rp.ChorTwoServers(field=5).encode({"tea": [[3]], "coffee": [[4]]})
    >>> "coffee" in shards(store, wanted=2).to_svg()
    True
    """
    instance("store", store, rp.Store, "scheme.encode(files)")
    columns = [[" ".join(map(str, row)) for row in shard.tolist()] for shard in store.shards.values()]
    grid = Grid(
        list(zip(*columns, strict=True)),
        rows=_row_names(store),
        columns=[f"node {node}" for node in store.shards],
        tints=_wanted_rows(store, wanted),
    )
    return grids(grid, caption=caption)


def answers(store: rp.Store, queries: Mapping[int, Any], *, wanted: int | None = None, caption: str = "") -> Figure:
    """How each node works out its answer, as a sum in columns. `queries` maps a node to one query,
    a vector: no shared row is added.

    The rows that count towards a sum are shaded: in their stripe's colour if they are the `wanted` file's.

    >>> store = rp.ChorTwoServers(field=101).encode([[[30]], [[7]]])
    >>> ">67<" in answers(store, {1: [2, 1]}).to_svg()
    True
    """
    instance("store", store, rp.Store, "scheme.encode(files)")
    if not queries:
        raise ValueError("there is no query to draw: give one for each node that is asked, as in {1: [0, 1, 0]}")
    colours = _wanted_rows(store, wanted)
    sums: list[Grid] = []
    for node, query in queries.items():
        matrix = np.atleast_2d(np.asarray(query))
        if len(matrix) != 1:
            raise ValueError(f"node {node} is given {len(matrix)} queries, and a figure shows one: choose a row")
        total, factors = store.answer(node, matrix)[0].tolist(), matrix[0].tolist()
        terms = [[f"{factor} ×", *row] for factor, row in zip(factors, store.shards[node].tolist(), strict=True)]
        shaded: list[Place] = [(row, None) for row, factor in enumerate(factors, 1) if factor]
        sums.append(
            Grid(
                [*terms, ["=", *total]],
                f"node {node}",
                rows=() if sums else [*_row_names(store), "answer"],
                tints={place: colours.get(place, "grey") for place in shaded},
                rules=[len(terms) + 1],
            )
        )
    return grids(*sums, caption=caption)


def _row_names(store: rp.Store) -> list[str]:
    names, alpha = store.catalogue.names, store.catalogue.alpha
    if alpha == 1:
        return names
    return [f"{name}, stripe {stripe}" for name in names for stripe in range(1, alpha + 1)]


def _wanted_rows(store: rp.Store, wanted: int | None) -> dict[Place, str | int]:
    """Each row of the wanted file, with the number of its stripe."""
    if wanted is None:
        return {}
    alpha = store.catalogue.alpha
    before = (store.catalogue.number(wanted) - 1) * alpha
    return {(before + stripe, None): stripe for stripe in range(1, alpha + 1)}
