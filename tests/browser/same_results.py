"""Prints one line of JSON, which must be the same in a browser as on any other machine.

A browser's Python has 32-bit integers and hashes, no threads, and a stand-in for numba. Each entry would show one kind
of difference that this can make. Paste the text into a JupyterLite cell, and compare with `python same_results.py`.
"""

import hashlib
import json

import galois
import numpy as np

import robustpir as rp
from robustpir.course.problems import problem_set
from robustpir.field import Randomness, field_of, matmul
from robustpir.field.product import WORTH_COMPILING
from robustpir.formats.class_list import Student

PRIME = 2**31 - 1
RS = rp.Code.reed_solomon


def digest(value):
    return hashlib.sha256(json.dumps(value, default=lambda array: array.tolist()).encode()).hexdigest()[:12]


def files(size):
    return [hashlib.shake_256(name).digest(size) for name in (b"a", b"b")]


def retrieval(scheme, size=40, **options):
    run = scheme.retrieve(scheme.encode(files(size), progress=False), 2, seed=2**40 + 1, **options)
    return [run.file == files(size)[1], str(run.cpop), sorted(run.liars), digest([dict(run.queries)])]


def seeded_pads():
    return {order: retrieval(rp.RobustPIR(RS(5, 2, order), nu=1), down={2}) for order in (7, 9, 256, PRIME)}


def seeded_secrets():
    """The client shuffles, mixes and draws."""
    schemes = [rp.SunJafarPIR(rp.Code.replication(2)), rp.BanawanUlukusPIR(RS(3, 2)), rp.CapacityPIR(RS(3, 2))]
    return [retrieval(scheme) for scheme in schemes]


def wide_indices():
    """Logarithms are looked up by 64-bit and by unsigned 32-bit integers."""
    products = [field_of(256).multiply(np.array([2, 255], kind), 200).tolist() for kind in (np.int64, np.uint32)]
    lied_to = retrieval(rp.FixedRedundancyPIR(RS(6, 2, 9), liars=1), lying={3})
    return [products, lied_to, retrieval(rp.AnyCodePIR(rp.Code.lrc(4, 2, 1)), down={1})]


def large_primes():
    """Products and sums pass 32 bits, and a float's 53."""
    field, draw = field_of(PRIME), Randomness(1)
    left, right = draw.below(PRIME, (3, 5000)), draw.below(PRIME, (5000, 2))
    exact = left.astype(object) @ right.astype(object) % PRIME
    return [np.array_equal(matmul(field, left, right), exact), digest([exact, field.divide(left[0], right[:, 0])])]


def large_files():
    """Encoding these is enough work to ask for a compiled kernel."""
    return retrieval(rp.RobustPIR(RS(8, 4), nu=1), WORTH_COMPILING // 16 + 1, down={1})


def verdicts():
    """Proofs and samples go through sets, whose order follows the width of a hash."""
    leak, orbits = rp.audit(rp.example(2), t=2), rp.audit(rp.SunJafarPIR(rp.Code.replication(2), files=3))
    rows = rp.sweep(rp.RobustPIR(RS(6, 2), nu=2), late=True, sample=20, seed=3, progress=False)
    chance = rp.availability(rp.example(2), 0.1, progress=False).success
    return [digest([str(leak), str(orbits)]), digest(rows.to_csv()), round(chance, 12)]


def problem_sets():
    return [digest(problem_set(Student("A"), "seed", lessons).to_json()) for lessons in ([], range(1, 17))]


def students_galois():
    found = {}
    for order in (9, 256, PRIME):
        field = galois.GF(order, compile="jit-calculate")
        matrix = field([[0, 1], [order - 1, order // 2]])
        found[order] = digest([matrix @ matrix, np.linalg.inv(matrix)])
    return found


CHECKS = [seeded_pads, seeded_secrets, wide_indices, large_primes, large_files, verdicts, problem_sets, students_galois]

if __name__ == "__main__":  # as it is in a notebook, but not when pytest looks for doctests
    print(json.dumps({check.__name__: check() for check in CHECKS}))
