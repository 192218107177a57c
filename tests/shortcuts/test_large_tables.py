import random
from collections import Counter

import numpy as np
import pytest

import robustpir as rp
from robustpir import shortcuts
from robustpir.shortcuts.large_decoder import decode_if_planned


@pytest.mark.parametrize("order", [7, 9, 256])
def test_the_shortcut_gives_the_stored_symbols_or_stands_aside(order, monkeypatch):
    monkeypatch.setattr(shortcuts, "LARGE_TO_DECODE", 0)
    rng, code, taken = random.Random(order), rp.Code.reed_solomon(7, 3, order), Counter()
    planner = rp.RobustPIR(code, nu=2, alpha=3)
    files = np.random.default_rng(order).integers(order, size=(2, 3, 3, 2))
    store = planner.encode(files)
    for _ in range(80):
        down = {node: rng.randint(1, 3) for node in rng.sample(range(1, 8), rng.randint(0, 3))}
        table = planner.table(down)
        rows, changes = [list(row) for row in table.rows()], rng.choice([0, 1, 1, 2])
        for _ in range(changes):
            cell = rng.choice([*table.distinct, None, 2 * rp.pad(1), rp.pad(1) - rp.pad(1), rp.stripe(1)])
            rng.choice(rows)[rng.randrange(table.d)] = cell
        run = rp.TableScheme(rp.QueryTable(rows, table.widths), code, alpha=3).attempt(store, 2, down)
        blocks = decode_if_planned(run)
        assert blocks is not None or changes
        if blocks is not None:
            assert np.array_equal(blocks, files[1])
            assert run.elimination().decodable
        assert (run.failure is None) == run.elimination().decodable
        taken[blocks is not None] += 1
    assert min(taken.values()) > 15


def test_a_lie_in_a_large_table_is_still_caught():
    scheme = rp.RobustPIR(rp.Code.reed_solomon(20, 10), nu=9)
    store = scheme.encode([b"first", b"second"])
    assert decode_if_planned(scheme.retrieve(store, 2, down={4})) is not None
    assert "digest" in scheme.attempt(store, 1, lying={1}).failure
