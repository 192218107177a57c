"""The chart of leakage against download. Its points are read back from the drawing, by its own axes."""

import math
import re
from xml.etree import ElementTree

import numpy as np
import pytest

import robustpir as rp
from robustpir_widgets.figures import leakage

TWO = rp.Code.replication(2)


class ManyKeys(rp.KeyedScheme):
    """One pad, written as a key that has too many values to list."""

    def key_space(self, files):
        return 2, 40

    def queries(self, so_far, files, wanted, key):
        if so_far.layers:
            return {}
        pad = np.array([key[:files]])
        return {1: pad, 2: pad ^ np.eye(files, dtype=int)[[wanted - 1]]}


def shapes(figure, kind):
    return ElementTree.fromstring(figure.to_svg()).findall(f".//{{*}}{kind}")


def words(figure):
    return [text.text for text in shapes(figure, "text")]


def curves(figure):
    """Each line's points, as (cPoP, bits)."""
    ticks = [text for text in shapes(figure, "text") if re.fullmatch("[0-9.]+", text.text)]
    grid = [line for line in shapes(figure, "line") if line.get("opacity")]
    scales = []
    for anchor, side in [("middle", "x1"), ("end", "y1")]:
        own = [(line, tick) for line, tick in zip(grid, ticks, strict=True) if tick.get("text-anchor") == anchor]
        scales.append(np.polyfit([float(line.get(side)) for line, _ in own], [float(t.text) for _, t in own], 1))
    return [
        [
            [np.polyval(scale, float(pixel)) for scale, pixel in zip(scales, point.split(","), strict=True)]
            for point in line.get("points").split()
        ]
        for line in shapes(figure, "g/{*}polyline")
    ]


@pytest.mark.parametrize("given", [list, iter, lambda family: dict(enumerate(family)), lambda family: {"coin": family}])
def test_a_bent_coin_leaks_one_bit_less_its_entropy(given):
    (curve,) = curves(leakage(given([rp.WeakPIR(TWO, p) for p in (0.75, 0.5, 0.9)])))
    expected = [[2 - p, 1 + p * math.log2(p) + (1 - p) * math.log2(1 - p)] for p in (0.9, 0.75, 0.5)]
    assert np.allclose(curve, expected, atol=0.002)


def test_schemes_of_another_size_get_a_curve_of_their_own():
    figure = leakage([rp.WeakPIR(rp.Code.replication(n), p) for n in (2, 3) for p in (0.5, 1)])
    assert len(curves(figure)) == 2
    assert {"WeakPIR, (2,1) code, 2 files", "WeakPIR, (3,1) code, 2 files"} <= set(words(figure))


def test_a_scheme_for_any_number_of_files_is_audited_for_as_many_as_the_others():
    figure = leakage({"ask": [rp.AskDirectly(TWO), rp.ChorTwoServers()], "coin": rp.WeakPIR(TWO, 1, files=4)})
    assert np.allclose(curves(figure), [[[1, 2], [2, 0]]], atol=0.005)
    assert "with 4 equally likely files" in figure.caption


def test_colluding_nodes_learn_the_whole_bit():
    (curve,) = curves(leakage([rp.WeakPIR(TWO, p) for p in (0.5, 0.75)], t=2))
    assert np.allclose(curve, [[1.25, 1], [1.5, 1]], atol=0.002)


def test_bits_that_are_not_known_are_not_drawn_as_a_point():
    unproved = ManyKeys(TWO)
    report = rp.audit(unproved)
    assert report.bits is None
    figure = leakage({"<mine>": [rp.WeakPIR(TWO, 1), rp.WeakPIR(TWO, 0.5), unproved]})
    upright = [[float(report.cpop), bits] for bits in (0, 1)]
    assert np.allclose(curves(figure), [upright], atol=0.002)  # and no line joins the other two
    assert len(shapes(figure, "g/{*}circle")) == 2
    assert "<mine>: bits not known" in words(figure)
    assert "not known" in figure.caption
    assert "from a sample" in figure.caption


@pytest.mark.parametrize(
    ("schemes", "error", "said"),
    [
        ([], ValueError, "no scheme"),
        ({"empty": []}, ValueError, "no scheme"),
        ([0.5], TypeError, "rp.WeakPIR"),
        ("WeakPIR", TypeError, "rp.WeakPIR"),
        ({"short": rp.TableScheme("u+e1 \n -", TWO)}, ValueError, "“short” does not decode"),
    ],
)
def test_what_cannot_be_drawn_is_refused(schemes, error, said):
    with pytest.raises(error, match=said):
        leakage(schemes)
