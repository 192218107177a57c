"""The views of schemes that are not the paper's: named files, draws, shared rows, reading on, any code, narrow pads."""

import re
from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import pytest

import robustpir as rp
import robustpir_widgets as rw
from robustpir.analysis.secret_replay import replay
from robustpir.formats.examples import example_files
from robustpir_widgets.reasons import reasons
from robustpir_widgets.samples import sample_files_for
from robustpir_widgets.scene import captions, frame, workings
from robustpir_widgets.scene.beats import STAGES
from test_scene import count, figure, walk
from test_views import errors, exported, html

RS, REPLICAS = rp.Code.reed_solomon, rp.Code.replication
FILES = {stem: rp.load_scheme(path) for stem, path in example_files().items()}
SUN_JAFAR = rp.SunJafarPIR(REPLICAS(2, 7))
STAIRCASE = rp.StaircasePIR(REPLICAS(4, 7), nu=2)
SYMMETRIC = rp.SymmetricPIR(RS(4, 2, 11), nu=1)
WEAK = rp.WeakPIR(REPLICAS(2, 7), "3/4")
LRC = rp.AnyCodePIR(rp.Code.lrc(4, 2, 2, 11))
NARROW = rp.RobustPIR(RS(5, 2, 5), nu=2, narrow=True)
KINDS = FILES | {"built symmetric": SYMMETRIC, "built staircase": STAIRCASE, "lrc": LRC, "narrow": NARROW}


def beats(story):
    return [beat for stage in STAGES for beat in story.beats(stage)]


def said(scene):
    return " ".join(captions.caption(scene.story, beat) for beat in beats(scene.story))


def sums_hold(story, name):
    """Whether it has a result. If so, that is held to galois. A symbol that is not sent counts as 0."""
    working, field = workings.opened(story, name), story.run.scheme.code.field
    if not working.lines or not working.lines[-1].is_result or name.startswith("losses"):
        return False
    lines = [line for line in working.lines if line.label not in ("known", "node")]
    *given, result = (field([0 if n.text == "·" else n.text % field.order for n in line.numbers]) for line in lines)
    if lines[-1].label == "products":
        assert np.array_equal(given[0] * given[1], result)
        assert re.search(rf"[ :]{np.sum(result)}(,|$)", working.title)
    else:
        assert np.array_equal(given[0] - given[1] if name.startswith("fact") else sum(given[1:], given[0]), result)
    return True


@pytest.mark.parametrize("name", KINDS)
def test_every_beat_draws_and_its_numbers_hold(name):
    for settings in ({"wanted": 2}, {"down": {1}, "lying": {2}, "colluding": {1, 2}}):
        story = rw.Scene(KINDS[name], seed=1, **settings).story
        pages = [str(frame.live(story.layout(), frame.zones(story, beat, story.layout()))) for beat in beats(story)]
        for page, beat in zip(pages, beats(story), strict=True):
            ElementTree.fromstring(page)
            assert captions.caption(story, beat)
            frame.verdicts(story, beat)
        names = sorted({found for page in pages for found in re.findall('data-action="open ([^"@]*)"', page)})
        assert sum(sums_hold(story, found) for found in names[:: 1 + len(names) // 40])
        assert (figure(pages[-1], "upload"), figure(pages[-1], "download")) == (story.run.upload, story.run.download)


@pytest.mark.parametrize("name", ["sun-jafar", "colluding", "weak", "staircase", "symmetric", "lrc", "narrow"])
def test_the_other_views_and_the_drawer(name):
    scene = rw.Scene(KINDS[name], seed=1, down={1})
    for action in ("details ", "stage 3", "numbers ", "shape narrow", "stage 4", "move last"):
        scene.act(*action.split(" "))
        assert not errors(scene)
    for view in (rw.Cluster, rw.Encoding, rw.QueryTable, rw.Decoder):
        shown = view(scene.session)
        assert not errors(shown)
        assert all("<text" in draw() for draw in shown.pictures().values())


@pytest.mark.parametrize("name", ["sun-jafar", "banawan-ulukus", "colluding", "weak"])  # α < 11, so there is no a₁₁
def test_named_files_have_no_pads_and_no_lettered_blocks(name):
    story = rw.Scene(KINDS[name], seed=1).story
    text = " ".join("".join(ElementTree.fromstring(frame.still(story, beat)).itertext()) for beat in beats(story))
    assert not re.search(r"\bpads?\b|e₁|block A|[ab][₁₂][₁₂]", text)


@pytest.mark.parametrize("seed", range(6))
def test_sun_jafar_decodes_as_a_course_tells_it_under_any_shuffle(seed):
    files = [[[1, 2, 3, 4]], [[5, 6, 0, 3]]]
    steps = SUN_JAFAR.retrieve(SUN_JAFAR.encode(files), 1, seed=seed).steps
    assert [step.kind for step in steps] == ["stripe", "subtract", "subtract", "stripe"]
    for step in steps[1:3]:
        assert re.fullmatch(r"(b.) is known from node [12], so subtract it from a. \+ \1", step.title)
    found = {fact.expression: fact.value for step in steps for fact in step.found}
    assert found == {"a₁": 1, "a₂": 2, "a₃": 3, "a₄": 4}


@pytest.mark.parametrize("name", ["sun-jafar-3-files", "banawan-ulukus", "colluding", "weak"])
def test_the_narration_finds_the_file(name):
    for seed in range(3):
        story = rw.Scene(KINDS[name], wanted=2, seed=seed).story
        solved = story.solved(story.beats(5)[-1])
        assert [[fact.value for fact in solved[s]] for s in sorted(solved)] == story.files["file b"].T.tolist()


@pytest.mark.parametrize("name", ["sun-jafar", "colluding"])
def test_the_secret_on_show_turns_the_written_table_into_the_real_queries(name):
    story = rw.Scene(KINDS[name], wanted=2, seed=5).story
    run, drawn, field = story.run, story.drawn, story.run.scheme.code.field
    assert [beat.kind for beat in story.beats(2)] == ["write", "hide", "shuffle", "send"]
    assert str(drawn.written[1, 1]) == "b1"
    for at, origin in drawn.origins.items():
        terms = [field(c) * field(run.vector(drawn.stand_ins[symbol])) for c, symbol in drawn.written[origin]]
        assert at[0] == origin[0]
        assert np.array_equal(sum(terms[1:], terms[0]), run.queries[at[0]][at[1] - 1])
    assert replay(run, 6) is None


def test_a_run_without_its_seed_shows_less():
    run = SUN_JAFAR.retrieve(SUN_JAFAR.encode([b"yes", b"no"]), 1)
    pages = "".join(walk(rw.Scene(run)))
    assert "the table as it is sent" in pages
    assert "secret permutations" not in pages
    assert "does not record" in html(rw.QueryTable(run))


def test_a_draw_shows_its_chance_its_cost_and_the_mean():
    seen = {}
    for seed in range(12):
        scene = rw.Scene(WEAK, seed=seed)
        seen[scene.session.run.cpop] = scene
    assert "chance 3/4. It sends nothing to node 1" in said(seen[1])
    assert "chance 1/4" in said(seen[2])
    assert "not asked" in html(rw.Cluster(seen[1].session))
    from_a_file = rp.TableScheme(list(WEAK.draws), WEAK.code, files="ab")
    last = list(walk(rw.Scene(from_a_file, seed=1)))[-1]
    assert all(words in last for words in ("In this draw", "all tables is 5/4", "0.189 of 1 bit", "is not private"))


def test_a_disguise_that_fails_is_not_passed_as_private():
    assert "But the scheme is not private" in said(rw.Scene(FILES["broken-no-shuffle"]))
    assert "not private" not in said(rw.Scene(SUN_JAFAR))


def test_an_answer_opens_into_its_product_and_the_shared_row_that_the_node_added():
    story = rw.Scene(SYMMETRIC, seed=1).story
    field = SYMMETRIC.code.field
    s1, s2 = (field(story.mask_value((node, 1))) for node in (1, 2))  # the code is systematic
    for node in (3, 4):
        product, mask, answer = (line.numbers[0].text for line in workings.opened(story, f"answer {node} 1").lines)
        assert mask == SYMMETRIC.code.generator[0, node - 1] * s1 + SYMMETRIC.code.generator[1, node - 1] * s2
        assert (product + mask) % 11 == answer == story.run.responses[node][0, 0]
    assert story.run.steps[0].title.startswith("Find the interference of u₁, masked by s₁, s₂,")
    assert not any("s" in fact.expression for fact in story.run.steps[1].found)


def test_the_last_beat_says_whether_the_shared_rows_keep_the_database_private():
    careless = rp.TableScheme("u1+s1 | u2 \n u1+e1+s1 | -", REPLICAS(2, 5), shared="s")
    assert "The database is private" in list(walk(rw.Scene(SYMMETRIC)))[-1]
    assert "The database is NOT private" in list(walk(rw.Scene(careless)))[-1]


def test_sun_jafars_table_for_three_files_is_on_one_page():
    scene = rw.Scene(rp.SunJafarPIR(REPLICAS(2), files=3))
    scene.act("stage", 2)
    assert count(scene.panel.html, "cell") == 2 * 7


@pytest.mark.parametrize(("down", "read", "cpop"), [((), 2, "4/3"), ({1}, 3, "3/2"), ({1, 2}, 6, "2")])
def test_staircase_sends_once_and_reads_what_it_needs(down, read, cpop):
    pages = list(walk(rw.Scene(STAIRCASE, down=down)))
    assert list(dict.fromkeys(figure(page, "upload") or 0 for page in pages)) == [0, 4 * 6 * 3 * 6]
    assert (figure(pages[-1], "download"), figure(pages[-1], "cpop")) == (read * (4 - len(down)), Fraction(cpop))
    assert not re.search("Layer 2|not awaited|replaces|You be the planner", "".join(pages))
    assert count(html(rw.QueryTable(STAIRCASE, down=down)), "unawaited") == 4 * (6 - read)
    assert "not awaited" not in html(rw.Cluster(STAIRCASE, down=down))


def test_narrow_queries_show_only_what_is_sent():
    story = rw.Scene(NARROW, down={1, 3}, seed=1).story
    shown = [value for at in story.queries for value in story.query(at)]
    assert len(shown) - shown.count("·") == story.run.upload < len(shown)
    assert story.query((2, 1))[2::3] == ("·", "·", "·")  # subquery 1 touches stripes 1 and 2


@pytest.mark.parametrize("down", [{1}, {1, 2}, {3, 7}, {1: 1, 4: 2}])
def test_in_any_code_a_node_is_eligible_just_if_it_adds_to_the_rank(down):
    progress, generator = rp.audit(LRC, down=down).progress, LRC.code.generator
    found = reasons(progress, LRC.code)
    assert found
    for reason in found.values():
        held = [node - 1 for node in reason.known_at]
        before = np.linalg.matrix_rank(generator[:, held]) if held else 0
        for node in reason.eligible + reason.implied:
            assert (np.linalg.matrix_rank(generator[:, [*held, node - 1]]) > before) == (node in reason.eligible)


def test_groups_are_drawn_and_the_bottleneck_is_named_once_it_has_shown():
    pages = list(walk(rw.Scene(LRC, down={1})))
    assert pages[-1].count('data-action="open group') == 2
    assert "at every node" not in "".join(pages)
    scene = rw.Scene(rp.AnyCodePIR(rp.Code.hamming(3)), down={1, 2})
    named = [(scene.stage, "node 3: bottleneck" in page) for page in walk(scene)]
    assert all(is_named == (stage >= 4) for stage, is_named in named)
    assert "the bottleneck is node 3" in scene.panel.html


def test_a_late_failure_that_decodes_is_not_called_impossible():
    scene = rw.Scene(rp.AnyCodePIR(rp.Code.hamming(3)), down={1: 1, 6: 2})
    assert scene.session.run.failure is None
    assert not [page for page in walk(scene) if "cannot be retrieved" in page or "not a private retrieval" in page]


def test_a_leak_to_a_named_coalition_shows():
    scheme = rp.TableScheme("u\nu+e1\nu", REPLICAS(3, 5), coalitions=[[1, 2]])
    last = list(walk(rw.Scene(scheme)))[-1]
    assert "NOT private: at nodes 1 and 2" in last
    assert "open coalition 1" in last


def test_the_planner_is_offered_only_where_its_rules_hold():
    def offered(scheme):
        scene = rw.Scene(scheme, down={1})
        scene.act("stage", 4)
        return "You be the planner" in scene.panel.html

    assert offered(rp.example(2))
    assert not any(map(offered, [SUN_JAFAR, STAIRCASE, SYMMETRIC, WEAK, LRC, NARROW]))


@pytest.mark.parametrize("size", ["small", "real"])
def test_files_follow_a_change_of_scheme(size):
    scene = rw.Scene(rp.SunJafarPIR(REPLICAS(2), files=4), wanted=4)
    scene.act("files", size)
    for scheme, m in [(rp.example(2), 3), (SUN_JAFAR, 2), (FILES["sun-jafar-3-files"], 3), (WEAK, 2)]:
        scene.session.change(scheme=scheme)
        assert (scene.session.run.catalogue.m, scene.session.run.failure, errors(scene)) == (m, None, [])
    scene.act("files", "small")
    scene.act("files", "real")
    assert scene.session.scenario.files == sample_files_for(WEAK)


def test_the_wrong_number_of_files_is_named_and_nothing_is_lost():
    view = rw.Encoding(SUN_JAFAR)
    view.act("files", {"x": b"1", "y": b"2", "z": b"3"})
    assert "written for 2 files, and you gave 3 files" in html(view)
    view.act("files", {"x": b"1", "y": b"2"})
    with pytest.raises(ValueError, match="written for 3 files, and 2 files are stored"):
        view.session.change(scheme=FILES["sun-jafar-3-files"])
    assert view.session.run.file == b"1"


def test_another_generator_keeps_the_secret():
    view = rw.Encoding(FILES["sun-jafar"])
    view.generator.value = "1 1"
    view.act("generator")
    assert (view.session.scheme.secret, errors(view)) == (FILES["sun-jafar"].secret, [])


def test_the_offline_page_holds_the_secret(tmp_path):
    page = exported(rw.export_html(SUN_JAFAR, tmp_path / "a.html").read_text(encoding="utf-8"))
    assert {"hidden 1", "order 2", "written 1 3"} <= page["runs"][""]["wide"]["workings"].keys()


def test_fixed_redundancy_is_set_beside_coalitions_at_their_size():
    scheme = rp.TableScheme("u\nu\nu+e1\nu+e1", REPLICAS(4, 5), coalitions=[[1, 2], [3, 4]])
    assert rp.stragglers(scheme, rp.Latency(), [], trials=2)[-1].mean_cpop == 4 / (4 - 2)
