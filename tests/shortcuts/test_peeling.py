"""The shortcuts beside the elimination, against galois."""

import random

import numpy as np
import pytest

import robustpir as rp
from robustpir.shortcuts.interpolation import Samples, decoding_matrix, interpolated
from robustpir.shortcuts.peeling import peels

RS = rp.Code.reed_solomon


def decodes_by_dense_rank(table, code, alpha, heard):
    gf, symbols = code.field, sorted(table.symbols, key=lambda symbol: symbol.is_wanted)
    cells = [(node, cell) for (node, s), cell in table.cells() if node in heard[table.layer_of(s) - 1]]
    if not cells:
        return False
    system = np.zeros((len(cells), len(symbols), code.k), int)
    for row, (node, cell) in enumerate(cells):
        for coefficient, symbol in cell:
            system[row, symbols.index(symbol)] = coefficient * code.matrix[:, node - 1].astype(int) % gf.order
    pads = code.k * sum(not symbol.is_wanted for symbol in symbols)
    reduced = np.array(gf(system.reshape(len(cells), -1)).row_reduce())
    return np.count_nonzero(reduced.any(axis=1) & ~reduced[:, :pads].any(axis=1)) == code.k * alpha


def random_case(rng):
    """Any code and query code over GF(3), with parts of earlier pads, and some cells that keep to no pattern."""
    n, k, t = rng.randint(4, 7), rng.randint(1, 2), rng.randint(1, 2)
    code = rp.Code([[int(i == j) for j in range(k)] + rng.choices(range(3), k=n - k) for i in range(k)], 3)
    query_code = [rng.choices(range(3), k=t) for _ in range(n)]

    def pad(s, node):
        weights = query_code[node] if rng.random() < 0.8 else rng.choices(range(3), k=t)
        return [f"{c}{letter}{s}" for c, letter in zip(weights, "uv", strict=False) if c]

    def cell(s, node):
        earlier = pad(rng.randint(1, s - 1), node) if s > 1 else []
        part = rng.choices([[], ["e1"], earlier, [*earlier, "e1"]], [8, 3, 4, 1])[0]
        return "+".join(pad(s, node) + part) or "-"

    d = rng.randint(1, 3)
    table = rp.QueryTable([[cell(s, node) for s in range(1, d + 1)] for node in range(n)], [1] * d).over(code, 1)
    return table, code, 1, [set(rng.sample(range(1, n + 1), n - rng.randint(0, 1))) for _ in range(d)]


def test_peeling_says_yes_only_to_tables_that_decode():
    rng, verdicts = random.Random(0), []
    for _ in range(400):
        case = random_case(rng)
        verdicts.append((peels(*case), decodes_by_dense_rank(*case)))
    assert (True, False) not in verdicts
    assert min(verdicts.count((True, True)), verdicts.count((False, False))) > 80


def test_holding_one_vector_of_a_subquery_does_not_cancel_another():
    code = rp.Code([[1, 1, 0]], 3)
    case = rp.QueryTable.parse("u1+e1 | u2+v1 \n - | u2 \n v1 | -").over(code, 1), code, 1, [{1, 2}]
    assert not peels(*case) and not decodes_by_dense_rank(*case)


@pytest.mark.parametrize(
    "scheme",
    [
        rp.AnyCodePIR(rp.Code.hamming(3)),
        rp.AnyCodePIR(rp.Code.lrc(6, 2, 2)),
        rp.AnyCodePIR(rp.Code.reed_muller(1, 4), pads=rp.Code.reed_muller(1, 4)),
        rp.RobustPIR(RS(8, 3), nu=2, t=2),
    ],
    ids=repr,
)
def test_every_planned_table_peels(scheme):
    rng, finished = random.Random(0), 0
    for _ in range(15):
        nodes = rng.sample(range(1, scheme.code.n + 1), rng.randint(0, 2))
        so_far, gave_up = scheme.rehearse(scheme.plan, {node: layer for layer, node in enumerate(nodes, 1)})
        if not gave_up:
            finished += 1
            assert peels(so_far.table.over(scheme.code, scheme.alpha), scheme.code, scheme.alpha, so_far.heard)
    assert finished > 5


@pytest.mark.parametrize(("n", "k"), [(8, 3), (8, 7), (7, 1), (6, 3), (4, 4)])
def test_interpolation_gives_the_symbols_of_a_disguised_code(n, k):
    rng, p = np.random.default_rng(n * k), 7
    mixing = np.triu(rng.integers(1, p, (k, k)))
    generator = mixing @ RS(n, k, p).matrix[:, rng.permutation(n)] * rng.integers(1, p, n) % p
    code = rp.Code(generator, p)
    for _ in range(10):
        given, wanted = (
            Samples(tuple(nodes.tolist()), tuple(rng.integers(1, p, len(nodes)).tolist()))
            for nodes in (rng.permutation(n)[:k] + 1, rng.integers(1, n + 1, n))
        )
        known, sought = ((generator[:, np.array(s.nodes) - 1] * s.coefficients).T % p for s in (given, wanted))
        assert np.array_equal(interpolated(code, given, wanted) @ known % p, sought)
        assert np.array_equal(decoding_matrix(code, given) @ known % p, np.eye(k))
