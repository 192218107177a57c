from fractions import Fraction as F
from math import log2

import pytest

import robustpir as rp
from robustpir.formats.examples import FOLDER, example_files


def entropy(*chances):
    return -sum(p * log2(p) for p in chances)


# In the weak scheme node 2 sees a1, b1 or a2+b2: with chances 2/3, 1/6, 1/6, where the first two swap for file b.
WEAK_BITS = entropy(5 / 12, 5 / 12, 1 / 6) - entropy(2 / 3, 1 / 6, 1 / 6)
BITS_AND_CPOP = {
    "plain-pads": (0, F(4, 4 - 2)),  # n/(n − k)
    "coalitions": (0, F(4, 4 - 2)),
    "sun-jafar": (0, 1 + F(1, 2)),
    "sun-jafar-3-files": (0, 1 + F(1, 3) + F(1, 9)),
    "banawan-ulukus": (0, 1 + F(2, 3)),  # 1 + k/n
    "colluding": (0, 1 + F(2, 3)),  # 1 + t/n
    "staircase": (0, F(4, 4 - 2)),  # n/(n − t)
    "symmetric": (0, F(2, 2 - 1)),
    "weak": (WEAK_BITS, F(2, 3) * F(2, 2) + F(1, 3) * F(3, 2)),
    "broken-reused-pad": (1, 2),
    "broken-no-shuffle": (1, F(3, 2)),
}


def edited(stem, old, new):
    text = example_files()[stem].read_text(encoding="utf-8")
    assert old in text
    return rp.parse_scheme(text.replace(old, new))


def test_every_file_is_listed():
    assert set(example_files().values()) == set(FOLDER.iterdir())


@pytest.mark.parametrize("stem", example_files())
def test_an_example_gets_its_verdict_and_returns_every_file(stem):
    scheme = rp.load_scheme(example_files()[stem])
    report, (bits, cpop) = rp.audit(scheme), BITS_AND_CPOP[stem]
    assert (report.private, report.decodable, report.cpop) == (bits == 0, True, cpop)
    assert report.bits == pytest.approx(bits)
    assert report.database_private is (stem == "symmetric")

    files = [b"\x00\xff the first", "zweite Datei ü".encode() * 9, b"3"][: scheme.secret.m]
    store = scheme.encode(files)
    assert [scheme.attempt(store, number, seed=number).file for number in range(1, len(files) + 1)] == files


def test_what_the_comments_promise():
    assert rp.audit(edited("broken-no-shuffle", '"ab"', '"ab"\norder = "shuffled"')).passed
    assert rp.audit(edited("broken-reused-pad", "| u\nnode 2 | u+e1 | u+", "| v\nnode 2 | u+e1 | v+")).passed
    assert rp.audit(edited("symmetric", "+s", "")).database_private is False
    assert rp.audit(rp.load_scheme(example_files()["staircase"]), down={2}).cpop == F(3, 3 - 2)
    assert rp.audit(rp.RobustPIR(rp.load_scheme(example_files()["coalitions"]).code, nu=0, t=2)).cpop == 2 * 2

    weak = rp.load_scheme(example_files()["weak"])
    even = rp.audit(rp.TableScheme([rp.Draw(draw.table, "1/3") for draw in weak.draws], weak.code, files="ab"))
    assert (even.private, even.cpop) == (True, F(4, 3))
