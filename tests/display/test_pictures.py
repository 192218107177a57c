"""Tables and charts as plain SVG. The tests read the files back as XML."""

from xml.etree import ElementTree

import pytest

import robustpir as rp
from robustpir.display import picture, svg
from robustpir_widgets import charts
from robustpir_widgets.plotting import plot

SVG = "{http://www.w3.org/2000/svg}"


def parsed(text):
    root = ElementTree.fromstring(text)
    assert root.tag == f"{SVG}svg"
    assert not {element.tag.removeprefix(SVG) for element in root.iter()} & {"script", "style", "foreignObject"}
    return root


def texts(root):
    return ["".join(element.itertext()) for element in root.iter(f"{SVG}text")]


def cells(root):
    """A table's cells, by subquery and then by node."""
    return ["".join(cell.itertext()) for band in root.findall(f"{SVG}g") for cell in band.findall(f"{SVG}g")]


def test_a_table_has_its_cells_and_its_layers():
    table = rp.QueryTable([["u1+e1", "2v-e12"], ["u1", None]], layers=[1, 1])
    root = parsed(table.to_svg())
    assert cells(root) == ["u1+e1", "u1", "2v−e12", "∅"]
    assert {"Layer 1", "Layer 2", "node 2"} <= set(texts(root))
    assert [box.get("fill") for box in root.iter(f"{SVG}rect") if box.get("fill-opacity")] == ["#e69f00", "#d8c800"]


def test_only_a_cell_that_was_awaited_is_struck_out():
    drawn = picture.draw(rp.example(2).table(), lost={(1, 1), (1, 2), (5, 1)}, unawaited={(5, 1)}, marked={(2, 2)})
    root = parsed(svg.document(drawn))
    assert sum(line.get("stroke") == svg.BAD for line in root.iter(f"{SVG}line")) == 2
    assert sum("stroke-dasharray" in box.attrib for box in root.iter(f"{SVG}rect")) == 1
    assert sum(box.get("stroke") == svg.ACCENT for box in root.iter(f"{SVG}rect")) == 1


def test_replaced_content_stays_text():
    drawn = picture.draw(rp.QueryTable.parse("u\nu+e1"), content=lambda at: f"<script>&{at[0]}")
    assert cells(parsed(svg.document(drawn))) == ["<script>&1", "<script>&2"]


def test_a_wide_table_is_whole_and_goes_on_underneath():
    root = parsed(rp.RobustPIR(rp.Code.reed_solomon(14, 10), nu=3).table({2, 7, 12}).to_svg())
    assert len(cells(root)) == 14 * 60
    assert float(root.get("width")) < 1600
    assert not [text for text in texts(root) if text.startswith("Cut")]


@pytest.mark.parametrize(
    ("table", "remark"),
    [
        (rp.QueryTable([["u"]] * 101), "first 100 of 101 nodes"),
        (rp.QueryTable([["u"] * 70] * 100, layers=[65, 5]), "60 of 70 subqueries"),
        (rp.QueryTable([["+".join(f"u{i}" for i in range(13))]]), "first 12 terms"),
    ],
    ids=["nodes", "subqueries", "terms"],
)
def test_a_table_that_is_cut_says_so(table, remark):
    said = texts(parsed(table.to_svg()))
    assert remark in said[-1]
    assert f"Layer {len(table.layers)}" in said


def test_a_table_with_no_subquery_still_names_its_nodes():
    assert "node 3" in texts(parsed(rp.QueryTable([[]] * 3).to_svg()))


def ticks(root, coordinate):
    """Where each label stands."""
    return {text.text: float(text.get(coordinate)) for text in root.iter(f"{SVG}text")}


def test_points_stand_at_their_ticks_on_a_log_axis():
    curve = charts.line("a <b> & c", [(10, 0), (100, 0.5), (1000, 1)], "lines+markers", charts.BLUE)
    x, y = {"title": "time", "type": "log"}, {"title": "share", "tickformat": ".0%", "dtick": 0.5}
    root = parsed(svg.document(plot(charts.figure([curve], x, y, 300))))
    _in_the_legend, *dots = root.iter(f"{SVG}circle")
    across, up = ([float(dot.get(name)) for dot in dots] for name in ("cx", "cy"))
    assert across == pytest.approx([ticks(root, "x")[label] for label in ("10", "100", "1,000")], abs=1)
    assert up == pytest.approx([ticks(root, "y")[label] - 5 for label in ("0%", "50%", "100%")], abs=1)
    assert across[1] - across[0] == pytest.approx(across[2] - across[1], abs=0.2)
    assert up[0] > up[1] > up[2]
    assert {"a <b> & c", "time", "share"} <= set(texts(root))


def test_a_bar_runs_from_its_base_for_its_length():
    bars = {"type": "bar", "name": "wait", "y": [1], "base": [20], "x": [60], "width": 0.6}
    bars["marker"] = {"color": charts.GREEN, "pattern": {"shape": ""}}
    root = parsed(svg.document(plot(charts.figure([bars], {"range": [0, 100]}, {"range": [2.5, 0.5]}, 300))))
    bar = root.find(f"{SVG}g/{SVG}rect")
    start, length = float(bar.get("x")), float(bar.get("width"))
    assert [start, start + length] == pytest.approx([ticks(root, "x")["20"], ticks(root, "x")["80"]], abs=1)
