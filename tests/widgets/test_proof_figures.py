import re
from itertools import combinations

import pytest

import paper
import robustpir as rp
from robustpir_widgets.figures.proofs import answered, equations, p_and_e, second_layers

TWO = rp.example(2)
CARELESS = TWO.table().with_layer([{2: "u3", 3: "u2", 4: "u3+e1", 5: "u3"}])


def texts(figure):
    return [text for text in re.findall(r"<text[^>]*>([^<]*)</text>", figure.to_svg()) if text]


def digits(figure):
    return "".join(text for text in texts(figure) if text.isdigit())


def test_answers_stand_by_their_cells_until_they_are_peeled():
    scheme = rp.example(1)
    run = scheme.retrieve(scheme.encode([[[1], [1]], [[0], [2]]]), 1, down={3}, seed=1)
    first, second = (f"u₂+e₁ → {run.responses[1][1][0]}", "a₁₁ = 1")
    assert {f"u₁ → {run.responses[2][0][0]}", "u₁+e₁", first} <= set(texts(answered(run)))
    assert {first, second}.isdisjoint(texts(answered(run, layers=1)))
    assert {first, second} & set(texts(answered(run, steps=2))) == {second}


def test_p_and_e_hold_each_cells_coefficients_and_fill_a_row_at_a_time():
    assert digits(p_and_e(CARELESS, TWO.code, {3})) == "100010010" + "010001000"
    assert digits(p_and_e(CARELESS, TWO.code, {3}, rows=1)) == "100" + "010"


def test_weights_add_their_combination_in_the_field():
    figure = p_and_e(CARELESS, TWO.code, {3}, weights=[0, -1, 1])
    assert digits(figure) == "100010010000" + "010001000004"
    assert {"−1 × (u₂+e₃)", "−e₃"} <= set(texts(figure))


@pytest.mark.parametrize("nodes", [*combinations(range(1, 6), 1), *combinations(range(1, 6), 2)])
def test_the_ranks_agree_exactly_when_the_coalition_learns_nothing(nodes):
    p, both = re.findall(r"= (\d+)", p_and_e(CARELESS, TWO.code, nodes, ranks=True).caption)
    assert (p == both) == rp.audit(CARELESS, TWO.code, coalitions=[nodes]).private


def test_a_table_without_pads_has_no_p():
    figure = p_and_e("e1\ne1", rp.Code.replication(2), {1}, ranks=True)
    assert "P" not in texts(figure)
    assert figure.caption == "rank P = 0, and rank [P E] = 1."


def test_the_equations_are_those_of_the_papers_first_example():
    one = rp.example(1)
    figure = equations(one.table(), one.code)
    assert digits(figure) == "10011112" + "00001112"
    assert "leaves 2 for the file, which needs 2" in figure.caption
    assert "leaves 1 for the file" in equations(one.table(), one.code, {1}).caption


def test_second_layers_are_the_papers_table_iii():
    drawn = " ".join(texts(second_layers(TWO))).translate(str.maketrans("₁₂₃∅", "123-"))
    for columns in (paper.TABLE_III_LAYER_1, paper.TABLE_III_LAYER_2.values()):
        assert " ".join(paper.typed(columns).replace("|", "").split()) in drawn


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda: p_and_e(CARELESS, TWO.code, set()), "nothing is sent"),
        (lambda: p_and_e(CARELESS, TWO.code, {3}, rows=4), "row"),
        (lambda: p_and_e(CARELESS, TWO.code, {3}, weights=[1]), "each of 3 rows"),
        (lambda: equations(CARELESS, TWO.code, range(1, 6)), "no cell is answered"),
        (lambda: second_layers(rp.FixedRedundancyPIR(rp.Code.reed_solomon(5, 2), nu=1)), "no Layer 2"),
    ],
)
def test_what_cannot_be_drawn_is_refused(draw, message):
    with pytest.raises(ValueError, match=message):
        draw()
