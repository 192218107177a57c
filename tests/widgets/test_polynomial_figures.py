from itertools import product
from xml.etree import ElementTree

import pytest

from robustpir.display import svg
from robustpir_widgets.figures.polynomials import ACROSS, UP, Line, differences, lines


def shapes(figure, name):
    return list(ElementTree.fromstring(figure.to_svg()).iter(f"{{http://www.w3.org/2000/svg}}{name}"))


def texts(figure):
    return [text.text for text in shapes(figure, "text")]


@pytest.mark.parametrize("field", [5, 7])
def test_a_line_is_drawn_through_its_values_and_stays_in_its_frame(field):
    for start, slope in product(range(field), repeat=2):
        values = {node: (start + slope * node) % field for node in range(1, 6)}
        figure = lines(Line(values, through=(4, 1)), field=field)
        assert f"{start} + {slope}j" in texts(figure)
        pieces = [[float(line.get(end)) for end in ("x1", "y1", "x2", "y2")] for line in shapes(figure, "line")]
        assert all(0 <= y <= UP * field for piece in pieces for y in piece[1::2])
        for node, value in values.items():
            x = ACROSS * (node - 0.5)
            heights = [y1 + (y2 - y1) * (x - x1) / (x2 - x1) for x1, y1, x2, y2 in pieces if x1 < x < x2]
            assert heights == [pytest.approx(UP * (field - value - 0.5), abs=0.5)]


def test_only_a_point_off_the_line_is_crossed():
    figure = lines(Line({1: 3, 2: 6, 3: 7, 4: 20}, through=(1, 3), title="<b>"), field=11)
    strokes = [line for line in shapes(figure, "line") if line.get("stroke") == svg.BAD]
    assert [(float(line.get("x1")) + float(line.get("x2"))) / 2 for line in strokes] == [1.5 * ACROSS] * 2
    assert "<b>" in texts(figure)


def test_differences_carry_the_squares_on_and_dash_what_they_infer():
    figure = differences([1, 4, 9], depth=2, field=11, up_to=5)
    assert [int(text) for text in texts(figure) if text.isdigit()] == [1, 4, 9, 5, 3, 3, 5, 7, 9, 2, 2, 2]
    assert sum("stroke-dasharray" in box.attrib for box in shapes(figure, "rect")) == 6


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda: lines(Line({1: 1, 2: 2}, (1, 2)), field=8), "give a prime"),
        (lambda: lines(field=7), "nothing to draw"),
        (lambda: lines(Line({1: 1, 2: 2}, (1, 1)), field=7), "two different nodes"),
        (lambda: lines(Line({1: 1, 2: 2}, (1, 3)), field=7), "two different nodes"),
        (lambda: lines(Line({1: 1, 8: 2}, (1, 8)), field=7), "node"),
        (lambda: differences([1, 2], depth=2, field=7), "at least 3 values"),
        (lambda: differences([1, 2, 3], depth=1, field=7, up_to=2), "up_to"),
        (lambda: differences([1, 2, 3], depth=1, field=7, up_to=10**9), "at most 7"),
    ],
)
def test_what_cannot_be_drawn_is_explained(draw, message):
    with pytest.raises(ValueError, match=message):
        draw()
