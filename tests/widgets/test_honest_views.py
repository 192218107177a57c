"""What the views beside the retrieval claim, and the forms in which every view can be taken away."""

import random
import re
from collections import Counter
from fractions import Fraction
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest

import robustpir as rp
import robustpir_widgets as rw
from robustpir.display import svg
from robustpir_widgets import stills, uploads
from robustpir_widgets.adversary.guessing_game import Game
from robustpir_widgets.adversary.view_histogram import Tally
from robustpir_widgets.panel import Panel
from robustpir_widgets.view import View
from robustpir_widgets.workbench import TABS

RS = rp.Code.reed_solomon
WIDE = rp.RobustPIR(RS(9, 4), nu=2)  # α = 15, over GF(256)
AGAINST_TWO = rp.RobustPIR(RS(7, 2, 2**31 - 1), nu=1, t=2)
FIXED = rp.FixedRedundancyPIR(RS(6, 2), nu=2)
CAPACITY = rp.CapacityPIR(RS(5, 2))


class OnlyTheWantedFile(rp.KeyedScheme):
    def queries(self, so_far, files, wanted, key):
        return {} if so_far.layers else {1: np.eye(files, dtype=int)[[wanted - 1]]}


@pytest.fixture
def seeded(monkeypatch):
    monkeypatch.setattr("os.urandom", random.Random(1).randbytes)


def tallied(game, samples):
    tally = Tally(game)
    for _ in range(samples - 1):
        tally.draw()
    return tally


@pytest.mark.parametrize(
    ("scheme", "coalition", "squares"),
    [(rp.example(2), {3}, 25), (rp.ChorTwoServers(), {2}, 4), (WIDE, {1}, 16), (AGAINST_TWO, {1, 2}, 16)],
    ids=["example", "bits", "wide", "coalition"],
)
def test_a_private_scheme_fills_both_grids_evenly(scheme, coalition, squares, seeded):
    for counts in tallied(Game(scheme, coalition), 10 * squares).counts.values():
        assert len(counts) == squares
        assert sum((count - 10) ** 2 / 10 for count in counts.values()) < squares + 4 * (2 * squares) ** 0.5  # χ²


def test_a_private_scheme_without_pads_fills_the_same_squares(seeded):
    counts = tallied(Game(CAPACITY, {2}), 80).counts
    assert counts[1].keys() == counts[2].keys()
    assert len(counts[1]) == 5  # one for each key


@pytest.mark.parametrize(
    ("scheme", "coalition", "flaw"),
    [
        *((s, {3}, flaw) for s in (rp.example(2), WIDE, AGAINST_TWO) for flaw in ("reuse", "collusion", "seed")),
        (FIXED, {3}, "collusion"),
        (FIXED, {2}, "seed"),  # its coefficient is 4
        (rp.TableScheme("u\n4e1", rp.Code.replication(2)), {2}, "none"),
        (CAPACITY, {3}, "seed"),
        (CAPACITY, {1, 2}, "none"),
        (OnlyTheWantedFile(rp.Code.replication(2)), {1}, "none"),
    ],
)
def test_a_leak_puts_the_two_files_in_different_squares(scheme, coalition, flaw):
    game = Game(scheme, coalition, flaw=flaw)
    counts = tallied(game, 12).counts
    assert game.verdict()[0] is False
    assert counts[1].keys().isdisjoint(counts[2])


def test_a_sample_is_counted_by_its_real_entries():
    tally = Tally(Game(rp.example(2), {3}))  # node 3 is sent u1 + e2
    for wanted, run in tally.runs.items():
        assert tally.counts[wanted] == Counter([tuple(run.queries[3][0, [1, 4]].tolist())])


def test_a_known_seed_is_no_leak_where_no_query_depends_on_the_file():
    assert Game(rp.DownloadEverything(RS(5, 2)), {1}, flaw="seed").verdict()[0] is True


def curves(scheme):
    view = rw.Cost(scheme)
    assert not view.banner.html
    return {trace["name"]: trace["y"] for trace in view.by_failures.figure["data"] if trace["mode"] == "lines"}


def test_the_cost_view_names_each_curve_for_what_is_proved():
    assert curves(rp.example(2)) == {
        "proved limit as m → ∞": pytest.approx([5 / 3, 2, 3]),
        "optimum for 3 files": pytest.approx([1 + r + r * r for r in (2 / 5, 2 / 4, 2 / 3, 1)]),
    }
    assert curves(rp.RobustPIR(RS(6, 2), nu=1, t=2)) == {"best known scheme": pytest.approx([6 / 3, 5 / 2, 4])}
    assert curves(rp.RobustPIR(rp.Code.replication(4), nu=1, t=2))["proved limit as m → ∞"] == [2, 3]


@pytest.mark.parametrize(
    "scheme",
    [
        rp.AskDirectly(RS(5, 2)),
        rp.TableScheme("u\ne1", rp.Code.replication(2)),
        rp.TableScheme("u\nu+e1\nu\nu+e1", rp.Code([[1, 1, 0, 0], [0, 0, 1, 1]], 2)),
    ],
    ids=["no privacy", "a leak", "not MDS"],
)
def test_the_cost_view_draws_no_limit_where_none_applies(scheme):
    assert curves(scheme) == {}


def test_the_table_of_costs_is_exact():
    assert f"<td>Capacity</td><td>{1 + Fraction(2, 5) + Fraction(4, 25)}</td>" in rw.Cost().details.html


def test_a_node_that_was_not_awaited_is_not_called_failed():
    view = rw.FailureMap(FIXED, down={1})
    states = re.findall(r'rp-(lost|unawaited)" data-key="(\d):1"', view.opened.html)
    assert states == [("lost", "1"), ("unawaited", "6")]
    view.finish().act("open", "")
    note = "With no node silent: cPoP 2; rows from each node: 1 1 1 1 0 0. Not awaited: nodes 5 and 6."
    assert note in view.details.html
    stragglers = rw.Stragglers(FIXED)
    assert {bars["name"]: len(bars["y"]) for bars in stragglers.timeline.figure["data"]} == {
        "Layer 1": 4,
        "not awaited": 2,
    }


@pytest.mark.parametrize("scheme", [FIXED, CAPACITY, rp.AskDirectly(rp.Code.replication(1))], ids=lambda s: s.name)
@pytest.mark.parametrize("kind", [rw.Adversary, rw.Cost, rw.FailureMap, rw.Stragglers])
def test_every_picture_downloads_as_plain_svg(kind, scheme):
    view, sent = kind(scheme, down={1}), []
    view.downloads.send = lambda message, buffers: sent.append(buffers[0])
    view.downloads.act("downloads")
    offered = re.findall('data-action="svg ([^"]*)"', view.downloads.html)
    for name in offered:
        view.downloads.act("svg", name)
    assert len(sent) == len(offered) >= 2
    for file in sent:
        assert ElementTree.fromstring(file).findall(".//{*}text")
        assert not re.search(rb"currentColor|class=|var\(|\bnan\b", file)


def test_pictures_cost_nothing_until_they_are_wanted():
    class Counting(rw.FailureMap):
        calls = 0

        def pictures(self):
            self.calls += 1
            return {"Dot": lambda: svg.picture(1, 1, label="a dot")}

    view = Counting()
    view.act("open", "1")
    assert view.calls == 0
    view.downloads.act("png", "Gone")
    assert "no longer on show" in view.banner.html


class Elements(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.names, self.attributes = set(), set()
        self.feed(html)

    def handle_starttag(self, name, attributes):
        self.names.add(name)
        self.attributes.update(key for key, _ in attributes)


@pytest.mark.parametrize("tab", TABS)
def test_every_tab_has_a_still_and_a_page_with_no_script_and_no_control(tab):
    workbench = rw.Workbench(files={"<script>.txt": b"<button>", "b": b""}, down={1})
    workbench.act("tab", tab)
    bundle = workbench._repr_mimebundle_()
    assert "application/vnd.jupyter.widget-view+json" in bundle
    for html in (bundle["text/html"], View.page(workbench)):
        found = Elements(html)
        assert found.names & {"svg", "table"}
        assert not found.names & {"script", "button", "input", "select", "textarea"}
        assert "data-action" not in found.attributes


def test_a_still_drops_a_live_part_whole_and_keeps_what_follows():
    html = '<div class="rp-live"><div>click</div>here</div><g x="1" class="rp-live"/><p class="rp-notes">kept</p>'
    assert stills.without_controls(html).strip() == '<p class="rp-notes">kept</p>'


def test_a_page_shows_the_view_as_it_stands():
    view = rw.Cost()
    view.act("metric", "upload")
    assert "symbols uploaded</text>" in view.page()
    assert "<td>Robust PIR</td><td>90</td><td>126</td><td>198</td>" in view.page()


def test_files_that_come_in_pieces_are_put_together(monkeypatch):
    monkeypatch.setattr(uploads, "PIECE_BYTES", 4)
    files, done, asked = {"a": b"hello", "empty": b"", "b": b"pieces"}, [], []
    panel, content = Panel(lambda *action: done.append(action)), b"".join(files.values())
    panel.send = asked.append
    panel._received(None, {"action": "files", "ticket": "t", "names": list(files), "sizes": [5, 0, 6]}, [])
    panel._received(None, {"ticket": "of an earlier upload"}, [b"late"])
    for request in asked:
        panel._received(None, {"ticket": "t"}, [content[request["start"] : request["stop"]]])
    assert (done, len(asked)) == ([("files", files)], 3)
