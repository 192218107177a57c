from itertools import combinations

import galois
import numpy as np
import pytest

import robustpir as rp
from robustpir.field import mds


def is_mds_by_galois(generator):
    k, n = generator.shape
    return all(np.linalg.matrix_rank(generator[:, list(columns)]) == k for columns in combinations(range(n), k))


@pytest.mark.parametrize(
    ("n", "k", "order"), [(3, 1, 2), (3, 2, 2), (6, 2, 5), (6, 3, 5), (5, 3, 5), (8, 4, 7), (8, 3, 13)]
)
def test_reed_solomon_is_systematic_and_mds(n, k, order):
    generator = rp.Code.reed_solomon(n, k, order).generator
    assert np.array_equal(generator[:, :k], np.eye(k))
    assert is_mds_by_galois(generator)


def test_the_mds_verdict_and_its_witness_agree_with_galois():
    GF, verdicts = galois.GF(13), set()
    for seed in range(150):
        generator = GF.Random([(2, 4), (3, 6), (3, 5), (1, 3)][seed % 4], seed=seed)
        if np.linalg.matrix_rank(generator) == len(generator):
            code = rp.Code(generator)
            assert code.is_mds == is_mds_by_galois(generator)
            if not code.is_mds:
                assert np.linalg.matrix_rank(generator[:, [j - 1 for j in code.dependent_nodes]]) < code.k
            verdicts.add((code.is_mds, code.points is not None))
    assert verdicts == {(False, False), (True, False), (True, True)}


@pytest.mark.parametrize(("n", "k"), [(7, 3), (10, 4), (11, 2), (12, 5)])
def test_a_disguised_reed_solomon_code_is_recognised(n, k):
    GF = galois.GF(11)
    mixing = next(m for seed in range(99) if np.linalg.matrix_rank(m := GF.Random((k, k), seed=seed)) == k)
    shuffled = rp.Code.reed_solomon(n, k, GF).generator[:, np.random.default_rng(n).permutation(n)]
    code = rp.Code(mixing @ shuffled * GF.Random(n, low=1, seed=1))
    line = GF(mds.vandermonde(code.gf, code.points, 2))
    assert len(set(code.points)) == n
    assert np.linalg.matrix_rank(np.vstack([code.generator * line[0], code.generator * line[1]])) == k + 1
    assert all(code.points) == (n < 11)


def test_shards_are_the_codewords_of_each_stripe(scheme):
    files = galois.GF(5).Random((4, 2, 3), seed=0)
    store = scheme.encode(files)
    for f, s, node in np.ndindex(4, 3, 5):
        assert store.shards[node + 1][f * 3 + s, 0] == (files[f, :, s] @ scheme.code.generator)[node]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: rp.Code([[1, 0, 5]], field=5), r"5 in the generator is outside GF\(5\): use the numbers 0 to 4"),
        (lambda: rp.Code([[1, -1]], field=5), "-1 in the generator"),
        (lambda: rp.Code([[1, 10**30]], field=5), "outside GF"),
        (lambda: rp.Code([[1, 0.5]], field=5), "whole numbers"),
        (lambda: rp.Code([[1, 0], [1]], field=5), "same length"),
        (lambda: rp.Code([[1], [1]], field=5), "k×n"),
        (lambda: rp.Code([[1, 1, 1], [2, 2, 2]], field=5), "rank is 1"),
        (lambda: rp.Code([[1, 1]]), "needs a field"),
        (lambda: rp.Code(galois.GF(7)([[1, 1]]), field=5), r"not over GF\(7\)"),
        (lambda: rp.Code.reed_solomon(7, 2, 5), r"GF\(5\) is too small.*at most q \+ 1 = 6.*field=7"),
        (lambda: rp.Code.reed_solomon(2, 5), "k=5 is too large"),
        (lambda: rp.Code.reed_solomon(10**9, 2, 2**31 - 1), "limits.NODES"),
        (lambda: rp.RobustPIR(rp.Code([[1, 0, 1, 2], [0, 1, 1, 2]], 5), nu=1), "not MDS.*nodes 3 and 4"),
    ],
)
def test_bad_codes_are_explained(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()
