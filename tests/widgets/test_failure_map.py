import re
from fractions import Fraction
from html import unescape
from itertools import combinations
from xml.etree import ElementTree

import pytest

import robustpir as rp
import robustpir_widgets as rw
from robustpir.analysis.structure import minimal_fatal_sets, nodes_that_matter
from robustpir.analysis.sweep import SweepRow
from robustpir_widgets.failure_map import view as map_view
from robustpir_widgets.failure_map_model import Survey
from robustpir_widgets.figures import failures

RS = rp.Code.reed_solomon
LRC = rp.AnyCodePIR(rp.Code.lrc(6, 2, 2))


def text(panel):
    return unescape(re.sub("<[^>]*>", "", panel.html))


def on_tab(view, tab):
    view.act("tab", tab)
    view.finish()
    assert not view.banner.html
    return text(view.details)


def click(view, action):
    name, _, value = action.partition(" ")
    view.act(name, value)


def test_an_mds_code_has_one_bar_for_each_size(scheme):
    view = rw.FailureMap(scheme).finish()
    bars = re.findall('rp-alike[ "][^>]*><b>(.*?)</b>', view.panel.html)
    assert bars == ["cPoP 5/3", "cPoP 2", "cPoP 3", "✗ no retrieval"]
    tints = [int(tint) for tint in re.findall(r"tint: (\d+)", view.panel.html)]
    assert tints[0] < tints[1] < tints[2]
    assert "No node matters more than another. Each is in 6 of" in on_tab(view, "Weak spots")


def test_the_weak_spots_of_an_lrc_are_a_group_with_the_global_parities():
    sides = [{*group, 9, 10} for group in LRC.code.groups]
    fatal = minimal_fatal_sets(rp.sweep(LRC, up_to=3))
    assert set(fatal) == {frozenset(three) for side in sides for three in combinations(side, 3)}
    assert nodes_that_matter(fatal) == dict.fromkeys(range(1, 9), 10) | {9: 20, 10: 20}
    assert "Nodes 9 and 10 matter most" in on_tab(rw.FailureMap(LRC), "Weak spots")


def test_a_set_is_not_minimal_if_any_part_fails_or_was_not_tried():
    def rows(**verdicts):
        downs = {frozenset(map(int, name[1:])): decodes for name, decodes in verdicts.items()}
        return [SweepRow(down, True, decodes, Fraction(2), 2, 2, 1, ()) for down, decodes in downs.items()]

    assert minimal_fatal_sets(rows(_=True, _1=True, _12=False)) == []
    fickle = rows(_=True, _1=False, _2=True, _3=True, _12=True, _13=True, _23=True, _123=False)
    assert minimal_fatal_sets(fickle) == [{1}]


def test_every_bar_and_tile_opens_its_own_run():
    view = rw.FailureMap(rp.RobustPIR(RS(5, 2), nu=2), compare=rp.RobustPIR(RS(4, 2), nu=1)).finish()
    for bar in re.findall('data-action="((?:open|other)[^"]*)"', view.panel.html):
        click(view, bar)
        for action, note in re.findall('data-action="([^"]*)" data-note="(With [^:]*)', view.details.html):
            click(view, action)
            assert text(view.opened).startswith(f"{'rs(5,2)' if action.startswith('open') else 'rs(4,2)'}. {note}")
    view.session.change(down={5})
    assert "With node 5 silent" in text(view.opened)


def test_timing_shows_the_smallest_leak_and_opens_it(scheme):
    def plan(so_far):
        layer = scheme.plan(so_far)
        return [*layer, {so_far.live[0]: "e1"}] if layer and so_far.layers == 2 else layer

    view = rw.FailureMap(rp.CustomScheme(plan, scheme.code, alpha=3, nu=2))
    assert "node 1 silent from Layer 1, then node 2 from Layer 2: NOT private" in on_tab(view, "Timing")
    click(view, re.search('data-action="([^"]*)"', view.details.html)[1])
    assert view.session.down == {1: 1, 2: 2}
    assert "NOT private" in text(view.opened)


def test_the_price_of_not_knowing(scheme):
    assert "None: no pattern" in on_tab(rw.FailureMap(scheme), "Timing")
    assert "of 2 silent: cPoP 9/2, not 4" in on_tab(rw.FailureMap(LRC), "Timing")
    assert "of 0 silent: cPoP 2, not 3/2" in on_tab(rw.FailureMap(rp.FixedRedundancyPIR(RS(6, 2), nu=2)), "Timing")


def test_the_slider_and_the_racks_reweigh(scheme):
    view = rw.FailureMap(scheme, p=0.5).finish()
    assert "fails 50% of the time" in text(view.details)  # three or more of five
    view.act("p", "0")
    for node in "123":
        view.act("rack", node)
    assert "fails 1 time in 1,000" in on_tab(view, "Chances")
    view.act("hand", "2")
    view.act("rack", "3")
    assert view.setting.racks == ({1, 2}, {3})
    assert "fails 1 time in 1,000,000" in on_tab(view, "Chances")
    assert list(view.pictures()) == ["Failure map", "Chances"]


def test_racks_serve_two_codes_of_different_lengths(scheme):
    view = rw.FailureMap(rp.example(1), compare=scheme, p=0, racks=[{4, 5}, {1, 2}], rack_failure=0.1)
    assert re.findall(r"retrieval fails (.*?)\.", on_tab(view, "Chances")) == ["10% of the time", "1 time in 100"]


def test_long_work_comes_in_slices_and_keeps_the_banner(monkeypatch):
    monkeypatch.setattr(map_view, "FIRST_SLICE", 0)
    monkeypatch.setattr(map_view, "SLICE", 1e-4)
    view = rw.FailureMap(rp.RobustPIR(RS(5, 2), nu=2))
    assert "Auditing… 0 patterns so far" in view.still()
    view.act("tab", "Gone")
    slices = []
    while asked := re.search(r'data-more="(\d+)"', view.panel.html):
        slices.append(text(view.panel))
        view.act("more", asked[1])
    assert len(set(slices)) > 5
    assert "Any 2 nodes may be silent" in text(view.panel)
    assert "no tab" in view.banner.html


def test_a_planner_that_raises_is_shown_with_its_pattern(scheme):
    def plan(so_far):
        if so_far.down == {2, 4}:
            raise KeyError("<b>")
        return scheme.plan(so_far)

    view = rw.FailureMap(rp.CustomScheme(plan, scheme.code, alpha=3, nu=2)).finish()
    assert "KeyError: '<b>'. This was with nodes 2 and 4 silent." in text(view.panel)
    assert "Of the 10 sets of 2, 1 is fatal" in text(view.panel)
    assert "nodes 2 and 4 silent" in on_tab(view, "Timing")
    view.act("open", "2 4")
    assert "With nodes 2 and 4 silent, there is no run: KeyError" in text(view.banner)


def test_an_interrupted_survey_goes_on(scheme):
    interrupts = [KeyboardInterrupt]

    def plan(so_far):
        if len(so_far.down) == 2 and interrupts:
            raise interrupts.pop()
        return scheme.plan(so_far)

    survey = Survey(rp.CustomScheme(plan, scheme.code, alpha=3, nu=2))
    with pytest.raises(KeyboardInterrupt):
        survey.listing.advance()
    survey.listing.advance()
    assert len(survey.rows) == 26


@pytest.mark.parametrize(
    "scheme",
    [
        rp.StaircasePIR(rp.Code.replication(4, 5), nu=2),
        rp.FixedRedundancyPIR(RS(6, 2), nu=1, liars=1),
        rp.SunJafarPIR(rp.Code.replication(2)),
        rp.WeakPIR(rp.Code.replication(2), direct="3/4"),
        rp.AskDirectly(rp.Code.replication(1)),
        rp.DownloadEverything(RS(4, 2)),
    ],
    ids=lambda scheme: scheme.name,
)
def test_every_tab_works_for_every_kind_of_scheme(scheme):
    view = rw.FailureMap(scheme)
    for tab in map_view.TABS:
        assert on_tab(view, tab)
        assert not view.panel.html.count("rp-bad")
        assert not re.search("<(button|input|progress)", view.still())
        assert all(ElementTree.fromstring(draw()).findall(".//{*}text") for draw in view.pictures().values())


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"compare": RS(4, 2)}, "compare must be of type Scheme"),
        ({"racks": [{1, 2}, {2}]}, "two racks"),
        ({"racks": [{9}]}, "no node 9"),
        ({"p": 5}, "from 0 to 1"),
    ],
)
def test_bad_settings_are_explained(scheme, settings, message):
    with pytest.raises((TypeError, ValueError), match=message):
        rw.FailureMap(scheme, **settings)


def test_the_stills(scheme):
    words = [each.text for each in ElementTree.fromstring(failures.costs(LRC, scheme).to_svg()).findall(".//{*}text")]
    assert {"cPoP 7", "× 80", "✗ no retrieval", "× 40", "cPoP 5/3"} <= set(words)
    assert "data out of reach" in failures.chances(scheme, racks=[{1, 2}], rack_failure=0.01).to_svg()


def test_a_table_is_told_where_to_raise_its_nu():
    view = rw.FailureMap(rp.TableScheme("u \n u+e1 \n u+e1", rp.Code.replication(3)))
    view.act("tab", "Timing")
    assert "Set nu in its scheme file" in view.finish().details.html
