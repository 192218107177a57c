from itertools import pairwise
from xml.etree import ElementTree

import pytest

import robustpir as rp
from robustpir.display import svg
from robustpir_widgets.figures import Grid, chart, failures, grids, scene, table


def texts(figure):
    return [element.text for element in ElementTree.fromstring(figure.to_svg()).iter() if element.text]


def test_grids_write_field_elements_as_numbers_and_text_as_text(scheme):
    field = scheme.code.field
    figure = grids(Grid(field([3, 4]), "<a>"), "×", Grid([field([1, 0]), list(field([2, 3])), ["x", 0.5]], rows="pqr"))
    assert texts(figure) == ["3", "4", "<a>", "×", "1", "0", "2", "3", "x", "0.5", "p", "q", "r"]


@pytest.mark.parametrize(
    ("grid", "message"),
    [
        (Grid([1, 2], columns=["a"]), "1 labels for 2 columns"),
        (Grid([]), "1 to 2,000 entries"),
        (Grid([1], tints={(1, 1): "mauve"}), "no tint 'mauve'"),
        (Grid([1], marked=[(0, 1)]), "no row 0"),
        (Grid([1], struck=[(None, 2)]), "no column 2"),
    ],
)
def test_a_mistake_in_a_grid_is_named(grid, message):
    with pytest.raises(ValueError, match=message):
        grids(grid)


def test_a_scene_a_table_and_a_chart(tmp_path):
    assert texts(scene(stage=3, down={1})).count("✕ lost") == 2
    assert "✕ lost" not in texts(scene(stage=3, beat=1, down={1}))
    assert ["cPoP is" in "".join(texts(scene(arithmetic=shown))) for shown in (True, False)] == [True, False]
    assert "Struck out: not answered." in texts(table("u \n u+e1", lost=[(1, 1)]))
    figure = chart({"cost": {0: 1, 1: 2}}, "silent", "cPoP", caption="<i>")
    assert {"cost", "silent", "cPoP"} <= set(texts(figure))
    assert "&lt;i&gt;" in figure._repr_html_()
    assert figure.save(tmp_path / "chart.svg").read_text(encoding="utf-8") == figure.to_svg()


@pytest.mark.parametrize("is_log", [True, False])
@pytest.mark.parametrize(
    ("low", "high"), [(1, 1e12), (1e-36, 1), (1e-300, 1e300), (1e5, 9e8), (1e-4, 0.1), (3e9, 9e9), (3, 4), (1, 40)]
)
def test_the_labels_of_an_axis_keep_clear_of_each_other_and_of_the_edge(low, high, is_log):
    figure = chart({"curve": {low: low, high: high}}, "across", "up", log_x=is_log, log_y=is_log)
    root = ElementTree.fromstring(figure.to_svg())
    labels = [text for text in root.findall(".//{*}text") if text.text[0].isdigit()]
    levels = [float(text.get("y")) for text in labels if text.get("text-anchor") == "end"]
    spans = [
        (float(text.get("x")), svg.width_of(text.text, 15) / 2)
        for text in labels
        if text.get("text-anchor") == "middle"
    ]
    assert len(levels) >= 2 and len(spans) >= 2
    assert all(lower - upper > 15 for lower, upper in pairwise(levels))
    assert all(left + a < right - b for (left, a), (right, b) in pairwise(spans))
    assert sum(spans[-1]) <= float(root.get("width")) + 1


@pytest.mark.parametrize("name", ["figure.png", "figure.PDF"])
def test_svg_is_not_saved_under_another_pictures_suffix(name, tmp_path):
    for save in (table("u").save, rp.QueryTable.parse("u").to_svg):
        with pytest.raises(ValueError, match=r"save figure\.svg"):
            save(tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_schemes_on_one_code_share_one_curve_for_the_data():
    paper = rp.example(2)
    assert failures.chances(paper, rp.AskDirectly(paper.code)).to_svg().count("data out of reach") == 1
    assert failures.chances(paper, rp.example(1)).to_svg().count("data out of reach") == 2
