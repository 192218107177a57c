"""galois and numba are imported only when they are needed, and what is known without them agrees with them."""

import pickle
import subprocess
import sys
from pathlib import Path

import galois
import pytest

import robustpir as rp
from robustpir.field import FieldArray, field_of, next_prime
from robustpir.field.arithmetic import CONWAY
from robustpir.field.integers import prime_factors, primitive_root

EXAMPLES = Path(rp.__file__).parent / "examples"


def python(program):
    subprocess.run([sys.executable, "-c", program], check=True)


def test_an_audit_from_the_command_line_imports_neither_galois_nor_numba(tmp_path):
    (table := tmp_path / "table.txt").write_text("u\nu+e1")
    python(f"""
import sys
from robustpir.cli import main
for field in ([], ["--field", "256"], ["--field", "65537"]):
    assert main(["audit", {str(table)!r}, "-k", "1", *field]) == 0
assert main(["audit", {str(EXAMPLES / "plain-pads.toml")!r}]) == 0
assert not {{"galois", "numba", "llvmlite"}} & sys.modules.keys()
""")


def test_a_large_retrieval_of_bytes_works_with_no_numba_at_all():
    python("""
import os, sys
sys.modules["numba"] = None
import robustpir as rp
from robustpir.field import product
scheme, files = rp.RobustPIR(rp.Code.reed_solomon(14, 10), nu=3), [os.urandom(1_500_001), b"short"]
assert scheme.retrieve(scheme.encode(files), 1, down={2}).file == files[0]
assert product._kernels == {scheme.code.gf: None}
""")


@pytest.mark.slow
def test_the_known_polynomials_are_those_of_galois():
    for order, polynomial in CONWAY.items():
        field = field_of(order)
        assert polynomial == int(galois.conway_poly(field.characteristic, field.degree))


def test_number_theory_agrees_with_galois():
    for number in [*range(2, 600), 2**16, 2**31 - 2]:
        assert prime_factors(number) == galois.factors(number)[0]
        p = next_prime(number - 1)
        assert (p, primitive_root(p)) == (galois.next_prime(number - 1), galois.primitive_root(p))


@pytest.mark.parametrize("order", [2, 4, 9, 41, 125, 256, 1331, 2**16, 2**31 - 1])
def test_a_field_is_one_object_however_it_is_named(order):
    field = field_of(order)
    GF = field.array_class
    assert GF is galois.GF(order)
    assert (field.characteristic, field.degree, field.primitive) == (GF.characteristic, GF.degree, GF.primitive_element)
    for same in (field_of(GF), field_of(field), field_of(*field.definition), pickle.loads(pickle.dumps(field))):
        assert same is field


def test_a_class_with_another_primitive_element_stays_apart():
    mine = galois.GF(7, primitive_element=5, compile="python-calculate")
    assert rp.Code.replication(2, mine).field is mine
    assert rp.Code.replication(2, 7).field is galois.GF(7)


def test_the_stand_in_knows_galois_arrays():
    generator = rp.Code.replication(2, 5).generator
    assert isinstance(generator, galois.FieldArray)
    assert isinstance(generator, bytes | FieldArray)
    assert not isinstance(generator.tolist(), FieldArray)
