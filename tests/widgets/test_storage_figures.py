from xml.etree import ElementTree

import pytest

import robustpir as rp
from robustpir.display import svg
from robustpir_widgets.figures.storage import answers, shards

STORE = rp.example(1).encode({"<one>": [[1], [2]], "two": [[0], [1]]})  # a, b, a+b and a+2b, modulo 3


def texts(figure):
    return [text.text for text in ElementTree.fromstring(figure.to_svg()).findall(".//{*}text") if text.text]


def rows_in(figure, colour):
    return sum(box.get("fill") == colour for box in ElementTree.fromstring(figure.to_svg()).findall(".//{*}rect"))


def test_shards_has_a_codeword_in_each_row():
    assert texts(shards(STORE)) == [*"1202", *"0112", "<one>", "two", "node 1", "node 2", "node 3", "node 4"]


def test_each_stripe_of_the_wanted_file_has_its_colour():
    store = rp.example(2).encode([[[1, 2, 3], [4, 0, 1]]] * 2)
    assert "file 2, stripe 3" in texts(shards(store))
    assert [rows_in(shards(store, wanted=2), hue) for hue in svg.HUES[:4]] == [1, 1, 1, 0]
    assert rows_in(shards(store), svg.HUES[0]) == 0


def test_answers_shows_each_term_and_the_sum():
    figure = answers(STORE, {2: [2, 1], 4: [1, 0]}, wanted=2)
    assert texts(figure) == [
        *["2 ×", "2", "1 ×", "1", "=", "2", "<one>", "two", "answer", "node 2"],
        *["1 ×", "2", "0 ×", "2", "=", "2", "node 4"],
    ]
    assert rows_in(figure, svg.HUES[0]) == 1  # node 4 leaves the wanted file out


def test_answers_takes_the_queries_of_a_run():
    run = rp.example(1).retrieve(STORE, 1, seed=1)
    shown = texts(answers(STORE, run.queries))
    sums = [int(shown[index + 1]) for index, text in enumerate(shown) if text == "="]
    assert sums == [int(run.responses[node][0, 0]) for node in (1, 2, 3, 4)]


@pytest.mark.parametrize(
    ("queries", "said"),
    [({}, "no query"), ({1: [[0, 1], [1, 1]]}, "2 queries"), ({1: [1]}, "2 symbols"), ({5: [0, 1]}, "node")],
)
def test_queries_that_cannot_be_drawn_are_refused(queries, said):
    with pytest.raises(ValueError, match=said):
        answers(STORE, queries)
