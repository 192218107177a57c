"""What the methods of `Code` do for other codes than Reed–Solomon codes. Their docstrings are in core/code.py."""

import copy
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np

from ..checks import instance, node_set
from ..checks.waiting import progress_bar
from ..core import Code
from ..field import FieldLike, field_of, matmul, mds
from ..field.matrices import field_of_matrix, with_whole_floats_as_integers
from . import families
from .lrc import local_code
from .names import Name, read_name
from .typed_checks import read_checks, without_signs


def lrc(cls: type[Code], k: int, groups: int, g: int, field: FieldLike) -> Code:
    with progress_bar("Building the code"):
        built = local_code(field_of(field), k, groups, g)
    return cls(built.generator, field).labelled(f"lrc({k},{groups},{g})", built.groups, built.caveat)


def hamming(cls: type[Code], r: int, field: FieldLike) -> Code:
    return cls(families.hamming(field_of(field), r), field).labelled(f"hamming({r})")


def reed_muller(cls: type[Code], r: int, m: int, field: FieldLike) -> Code:
    return cls(families.reed_muller(field_of(field), r, m), field).labelled(f"rm({r},{m})")


def product(cls: type[Code], a: Code, b: Code) -> Code:
    for factor in (a, b):
        instance("each factor", factor, Code, "rp.Code.reed_solomon(3, 2)")
    if a.gf.definition != b.gf.definition:
        raise ValueError(f"a product's factors need the same field, and these are a {a} and a {b}: give both one")
    name = f"product({a.name},{b.name})" if a.name and b.name else None
    caveat = next((f"About {factor.name}: {factor.caveat}" for factor in (a, b) if factor.caveat), None)
    code = cls(families.kronecker(a.gf, a.matrix, b.matrix), a.gf)
    return code.labelled(name, families.consecutive_groups(a.n, b.n), caveat)


def from_parity_checks(cls: type[Code], matrix: Any, field: FieldLike | None) -> Code:
    if isinstance(matrix, str):
        matrix = read_checks(matrix, None if field is None else field_of(field))
    gf = field_of_matrix(matrix, field)
    checks = gf.symbols("the parity checks", without_signs(gf, with_whole_floats_as_integers(matrix)))
    with progress_bar("Building the code"):
        return cls(families.satisfying(gf, checks), gf)


def named(cls: type[Code], text: str, field: FieldLike | None) -> Code:
    name = read_name(text)
    if field is None:
        field = 2 if name.is_binary else 256
    return _built(cls, name, field)


def _built(cls: type[Code], name: Name, field: FieldLike) -> Code:
    match name.family, name.numbers:
        case "rs", (n, k):
            return cls.reed_solomon(n, k, field)
        case "replication", (n,):
            return cls.replication(n, field)
        case "lrc", (k, groups, g):
            return cls.lrc(k, groups, g, field)
        case "hamming", (r,):
            return cls.hamming(r, field)
        case "hamming", (n, k):
            return cls.hamming(families.hamming_redundancy(field_of(field), n, k), field)
        case "rm", (r, m):
            return cls.reed_muller(r, m, field)
    return cls.product(*(_built(cls, factor, field) for factor in name.factors))


def labelled(code: Code, name: str | None, groups: Iterable[Iterable[int]], caveat: str | None) -> Code:
    code = copy.copy(code)
    code.given_name = None if name is None else str(read_name(name))
    code.groups = tuple(tuple(sorted(node_set("each group", group, code.n))) for group in groups)
    if caveat is not None:
        instance("caveat", caveat, str, '"It survives any 3 losses."')
    code.caveat = caveat
    return code


@lru_cache(maxsize=16)
def evident_name(code: Code) -> str | None:
    """The name that the generator alone shows: that of replicas, or of the standard Reed–Solomon code."""
    if (code.matrix == 1).all():
        return f"replication({code.n})"
    if code.is_systematic and code.n <= code.gf.order + 1:
        standard = mds.vandermonde(code.gf, mds.standard_points(code.gf, code.n), code.k)
        if np.array_equal(matmul(code.gf, standard[:, : code.k], code.matrix), standard):
            return f"rs({code.n},{code.k})"
    return None


def call_that_builds(given: object) -> str | None:
    """Commands and the workbench take a code's name, so people try one in Python too."""
    if isinstance(given, str):
        with suppress(ValueError):
            return f'rp.Code.named("{read_name(given)}")'
    return None
