from itertools import combinations

import galois
import numpy as np
import pytest

import robustpir as rp
from robustpir.field import rank


def survives(code, lost):
    return rank(code.gf, np.delete(code.matrix, [node - 1 for node in lost], axis=1)) == code.k


def losses(code, size):
    return combinations(range(1, code.n + 1), size)


def distance(code):
    return next(size for size in range(code.n + 1) if not all(survives(code, lost) for lost in losses(code, size)))


def is_maximally_recoverable(code, g):
    """Each group repairs one of its losses, and the global parities g more."""
    for lost in losses(code, len(code.groups) + g):
        if all(set(group) & set(lost) for group in code.groups) and not survives(code, lost):
            return False
    return True


@pytest.mark.parametrize(("k", "survived"), [(6, 180), (12, 1568)])
def test_azures_codes_survive_the_most_sets_of_four(k, survived):
    code = rp.Code.lrc(k, 2, 2)
    assert sum(survives(code, lost) for lost in losses(code, 4)) == survived
    assert (code.n, code.k, code.gf.order, code.caveat) == (k + 4, k, 256, None)


@pytest.mark.parametrize(
    ("k", "groups", "g", "field"),
    [
        (4, 2, 0, 2),
        (6, 3, 1, 3),
        (4, 1, 3, 7),
        (3, 3, 2, 5),
        (6, 2, 2, 16),
        (6, 2, 2, 31),
        (6, 2, 3, 256),
        (4, 2, 2, 9),
    ],
)
def test_an_lrc_with_no_caveat_is_maximally_recoverable(k, groups, g, field):
    code = rp.Code.lrc(k, groups, g, field)
    assert code.caveat is None
    assert is_maximally_recoverable(code, g)
    assert np.array_equal(code.matrix[:, :k], np.eye(k))
    for number, (*data, parity) in enumerate(code.groups, 1):
        assert (len(data), parity) == (k // groups, k + number)
        assert code.matrix[:, parity - 1].tolist() == [int(node in data) for node in range(1, k + 1)]


def test_an_lrc_in_a_small_field_says_what_it_falls_short_of():
    code = rp.Code.lrc(8, 2, 3, field=11)
    assert "any 4 losses, but is not known to be maximally recoverable" in repr(code)
    assert distance(code) == 5
    assert not is_maximally_recoverable(code, 3)


@pytest.mark.parametrize(
    ("text", "field", "shape"),
    [
        ("hamming(3)", None, (7, 4, 3, 2)),
        ("hamming(2)", 3, (4, 2, 3, 3)),
        ("hamming(3)", 3, (13, 10, 3, 3)),
        ("rm(1,3)", None, (8, 4, 4, 2)),
        ("rm(0,2)", None, (4, 1, 4, 2)),
        ("rm(2,4)", 4, (16, 11, 4, 4)),
        ("product(rs(3,2),rs(4,2))", None, (12, 4, 6, 256)),
        ("product(hamming(2),rs(3,2))", None, (9, 2, 6, 2)),
        ("replication(5)", None, (5, 1, 5, 256)),
        ("rs(6,4)", 7, (6, 4, 3, 7)),
    ],
)
def test_length_dimension_and_distance_are_the_textbooks(text, field, shape):
    code = rp.Code.named(text, field)
    assert (code.n, code.k, distance(code), code.gf.order) == shape
    assert code.name == text


def test_a_products_groups_are_words_of_its_second_factor():
    b = rp.Code.reed_solomon(4, 2)
    code = rp.Code.product(rp.Code.reed_solomon(3, 2), b)
    assert code.groups == ((1, 2, 3, 4), (5, 6, 7, 8), (9, 10, 11, 12))
    for group in code.groups:
        assert rank(b.gf, np.vstack([b.matrix, code.matrix[:, [node - 1 for node in group]]])) == 2


@pytest.mark.parametrize("seed", range(8))
def test_parity_checks_give_the_null_space_that_galois_finds(seed):
    GF = galois.GF(5, compile="python-calculate")
    checks = GF(np.random.default_rng(seed).integers(0, 5, (3, 7)) * (np.arange(7) != seed))
    code = rp.Code.from_parity_checks(np.vstack([checks, checks[:1] + checks[1:2]]))
    assert np.array_equal(code.matrix, checks.null_space())
    assert (code.name, code.groups) == (None, ())


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        (" LRC (12, 2, 2) ", "lrc(12,2,2)"),
        ("lrc 6 2 2", "lrc(6,2,2)"),
        ("'lrc（6，2，2）'", "lrc(6,2,2)"),
        ("Reed–Solomon [16,12]", "rs(16,12)"),
        ("reed_muller(1; 3)", "rm(1,3)"),
        ("Hamming(7,4)", "hamming(3)"),
        ("repetition 3", "replication(3)"),
        ("RS(3,2) x RS(3,2)", "product(rs(3,2),rs(3,2))"),
    ],
)
def test_names_as_people_type_them(typed, name):
    assert rp.Code.named(typed).name == name


@pytest.mark.parametrize(
    ("text", "field", "cause"),
    [
        ("", None, "write one of"),
        ("golay(23)", None, "write one of"),
        ("lrc(12,2,2", None, "write one of"),
        ("lrc(12,2)", None, r"write lrc\(k,l,g\)"),
        ("rs(5,-2)", None, "whole number"),
        ("rs(5,2.5)", None, "whole number"),
        ("product(3,2)", None, "takes two codes"),
        ("lrc(7,2,2)", None, "equal groups"),
        ("lrc(12,2,2)", 2, "field=17"),
        ("hamming(8,4)", None, r"no \(8,4\) Hamming"),
        ("rm(3,2)", None, "r at most m"),
        ("rm(1,3)", 5, "binary"),
        ("hamming(3)", 256, "limits.NODES"),
        ("hamming(99999999999)", None, "limits.NODES"),
        ("hamming(99999999999,1)", None, "limits.NODES"),
        ("rm(1,99999999999)", None, "limits.NODES"),
        ("lrc(99999999999,1,1)", None, "limits.NODES"),
        ("product(rs(40,2),rs(40,2))", None, "limits.NODES"),
        ("product(" * 500, None, "at most 200 characters"),
    ],
)
def test_a_bad_name_is_refused_with_its_cause(text, field, cause):
    with pytest.raises(ValueError, match=cause):
        rp.Code.named(text, field)


def test_other_bad_arguments():
    with pytest.raises(ValueError, match="same field"):
        rp.Code.product(rp.Code.hamming(3), rp.Code.replication(2))
    with pytest.raises(ValueError, match="full rank"):
        rp.Code.from_parity_checks([[1, 0], [0, 1]], 2)
    with pytest.raises(TypeError, match="name must be of type str"):
        rp.Code.named(16)


def test_a_name_is_only_a_label():
    code = rp.Code.lrc(6, 2, 2)
    bare = rp.Code(code.generator)
    assert (bare, bare.name, bare.groups, str(bare)) == (code, None, (), "(10,6) code over GF(256)")
    assert str(rp.Code.named("rs(16,12)")) == "(16,12) code over GF(256)"
