"""Codes as people type them, two of them side by side, and what is said of a retrieval's cost."""

import re
from fractions import Fraction
from html import unescape
from itertools import product

import numpy as np
import pytest

import robustpir as rp
import robustpir_widgets as rw
from robustpir.cli import main
from robustpir_widgets import code_menu
from robustpir_widgets.failure_map import questions
from robustpir_widgets.failure_map.side import Side
from robustpir_widgets.failure_map_model import Survey
from robustpir_widgets.figures import failures
from robustpir_widgets.form import Form

HAMMING_CHECKS = "0001111\n0110011\n1010101"
LRC = rp.AnyCodePIR(rp.Code.lrc(6, 2, 2))


def text(html):
    return unescape(re.sub("<[^>]*>", "", html))


def words(code):
    q = code.gf.order
    return {tuple(np.array(data) @ code.matrix.astype(int) % q) for data in product(range(q), repeat=code.k)}


def passing(checks, q):
    return {word for word in product(range(q), repeat=len(checks[0])) if not (np.array(checks) @ word % q).any()}


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("rs(n=16, k=12)", "rs(16,12)"),
        ("RS(k=12, n=16)", "rs(16,12)"),
        ("RS(12+4)", "rs(16,12)"),
        ("Reed-Solomon code [16,12,5]", "rs(16,12)"),
        ("LRC-12-2-2", "lrc(12,2,2)"),
        ("lrc(g=1, k=6, l=2).", "lrc(6,2,1)"),
        ("Hamming [7,4,3] code", "hamming(3)"),
        ("RM[16,11,4]", "rm(2,4)"),
        ("rep(3)", "replication(3)"),
        ("rs(6,3)", "rs(6,3)"),
        ("RS-6-3-1024k", "rs(9,6)"),
        ("RS-LEGACY-10-4-1024k", "rs(14,10)"),
        ("RS-2-4", "rs(6,2)"),
        ("rs(m=3, k=6)", "rs(9,6)"),
        ("LRC(k=12, l=2, r=2)", "lrc(12,2,2)"),
        *[(title, name) for title, name in code_menu.NAMED.items() if not title.startswith("Product")],
    ],
)
def test_names_as_the_literature_gives_them(typed, name):
    assert rp.Code.named(typed).name == name


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("rs(16,12,4)", r"write rs\(n,k\)"),
        ("rs(n=16,n=12)", r"write rs\(n,k\)"),
        ("rs(k=12,16)", r"write rs\(n,k\)"),
        ("hamming(7,4,4)", r"write hamming\(r\)"),
        ("rm(16,11,8)", r"write rm\(r,m\)"),
        ("rm(4,1)", "r at most m"),
        ("rm(4,2)", "r at most m"),
        ("rm(4,3)", "r at most m"),
        ("rs(5,2) over GF(7)", "field="),
        *(
            (name, r"rs\(6\+3\) for 6 data.*rs\(6,3\) for 6 nodes")
            for name in ("RS-6-3", "rs_6_3", "RS–6–3 code", "RS-6-3 code.")
        ),
        *(
            (name, r"Ceph.*lrc\(4,2,2\), which also has 8 nodes")
            for name in ("lrc(k=4,m=2,l=3)", "plugin=lrc l=3 k=4 m=2")
        ),
        *((name, r"write rs\(6\+3\)") for name in ("EC 4+2", "k=4 m=2", "jerasure(k=4,m=2)", "XOR-2-1-1024k", "8+3")),
    ],
)
def test_a_name_that_fits_no_code_or_two_is_refused(typed, cause):
    with pytest.raises(ValueError, match=cause):
        rp.Code.named(typed)


@pytest.mark.parametrize(
    ("typed", "q", "checks"),
    [
        ("0110\r\n\r\n1011\r\n", 2, [[0, 1, 1, 0], [1, 0, 1, 1]]),
        ("[0112; 1201]", 3, [[0, 1, 1, 2], [1, 2, 0, 1]]),
        ("111", 2, [[1, 1, 1]]),
        ("1 -1 0; 0 1 −2", 5, [[1, -1, 0], [0, 1, -2]]),
        ("array([[ 1., -1.,  0.]])", 3, [[1, -1, 0]]),
        ([[1, -1, 0], [0, 1, -2]], 5, [[1, -1, 0], [0, 1, -2]]),
        (np.array([[1.0, -1.0, 2.0]]), 5, [[1, -1, 2]]),
    ],
)
def test_checks_as_textbooks_print_them(typed, q, checks):
    assert words(rp.Code.from_parity_checks(typed, q)) == passing(checks, q)


@pytest.mark.parametrize(("rows", "name"), [(9, "rs(9,6)"), (6, "rs(6,3)")])
def test_the_rows_of_a_scheme_file_decide_what_rs_6_3_means(rows, name):
    table = "u+e1\n" * rows
    assert rp.parse_scheme(f"code = 'RS-6-3'\ntable = '''{table}'''").code.name == name


def test_minus_one_is_one_in_a_binary_extension_field():
    assert rp.Code.from_parity_checks("1 -1 -3", 256) == rp.Code.from_parity_checks("1 1 3", 256)


@pytest.mark.parametrize(
    ("typed", "field", "cause"),
    [("1 x 0", 2, "of the parity-check matrix"), ("1 -7", 5, "outside GF"), ("110; 01", 2, "same length")],
)
def test_bad_checks_are_refused(typed, field, cause):
    with pytest.raises(ValueError, match=cause):
        rp.Code.from_parity_checks(typed, field)


def test_the_form_takes_parity_checks_and_reads_them_again_over_another_field():
    form = Form(rw.Session(rp.example(2)))
    form.code.value = code_menu.CHECKS
    form.numbers["field"].value = 2
    assert (form.banner.html, form.code.value, form.session.scheme.code.n) == ("", code_menu.CHECKS, 5)
    form.checks.value = HAMMING_CHECKS
    checks = [list(map(int, row)) for row in HAMMING_CHECKS.split()]
    assert words(form.session.scheme.code) == passing(checks, 2)
    form.numbers["field"].value = 3
    form.numbers["alpha"].value = 2
    assert (words(form.session.scheme.code), form.session.scheme.alpha) == (passing(checks, 3), 2)
    assert (form.code.value, form.numbers["n"].disabled) == (code_menu.CHECKS, True)
    form.checks.value = "1 1; 1"
    assert "same length" in form.banner.html
    form.code.value = "LRC(6,2,2)"
    assert (form.session.scheme.code.name, form.checks.layout.display) == ("lrc(6,2,2)", "none")


def test_a_late_failure_that_decodes_is_not_called_impossible(capsys):
    assert main(["audit", "--code", "hamming(3)", "--down", "1,6:2"]) == 0
    said = "It decodes only because of what came before the silence. With nodes 1 and 6 silent from the start"
    assert said in capsys.readouterr().out
    assert said in text(rw.FailureMap(rp.AnyCodePIR(rp.Code.hamming(3)), down={1: 1, 6: 2}).opened.html)


@pytest.mark.parametrize(
    ("down", "cpop", "said"),
    [
        ({1, 2}, 4, "Why:"),
        ({1, 7}, Fraction(9, 2), "It would cost less"),
        ({1: 1, 2: 2}, Fraction(7, 2), "It costs less"),
    ],
)
def test_a_cost_is_explained_by_the_bottleneck_only_where_they_agree(down, cpop, said):
    assert rp.audit(LRC, down=down).cpop == cpop
    assert LRC.explain(down, cpop).startswith(said)


def test_a_code_with_nothing_to_spare_blames_no_other_nodes():
    assert "takes all 2 live nodes" in str(rp.AnyCodePIR(rp.Code.reed_solomon(4, 2)).bottleneck({1, 2}))


def test_a_sweep_from_the_shell_counts_the_patterns_that_behave_alike(capsys):
    main(["sweep", "--code", "hamming(3)", "--up-to", "2"])
    lines = ["0 silent: cPoP 7/3 × 1", "1 silent: cPoP 3 × 7", "2 silent: ✗ no retrieval × 21"]
    *said, reason = capsys.readouterr().out.splitlines()
    assert said[-3:] == lines
    assert reason.startswith("The smallest failure is NOT decodable with nodes 1 and 2 silent")


def sides(view):
    return re.findall('rp-whose">([^<]*)', view.panel.html)


def test_two_codes_are_compared_from_the_page():
    view = rw.FailureMap(rp.AnyCodePIR(rp.Code.hamming(3)))
    view.act("choose")
    assert 'data-action="compare rs(7,4)"' in view.menu.html
    view.act("compare", "rs(7,4)")
    view.act("other", "1 2")
    assert sides(view) == ["hamming(3)", "rs(7,4)"]
    assert "cPoP 5 " in text(view.opened.html)
    view.rival_name.value = "rs(3,7)"
    assert ("too large" in view.banner.html, sides(view)[1]) == (True, "rs(7,4)")
    view.rival_name.value = "RS 5 2"
    assert text(view.opened.html).startswith("hamming(3). With no node")
    assert sides(view)[1] == "rs(5,2)"
    view.act("compare", "kept")
    view.session.change(scheme=rp.AnyCodePIR(rp.Code.replication(3)))
    assert (sides(view), view.rival_name.value) == (["replication(3)", "hamming(3)"], "")
    assert "Compare" not in view.still()
    view.act("compare", "nothing")
    assert sides(view) == []


def test_sides_that_hide_from_different_coalitions_say_so():
    colluding = rp.RobustPIR(rp.Code.reed_solomon(10, 6), nu=1, t=2)
    assert failures.names([LRC, colluding]) == ["lrc(6,2,2), t = 1", "rs(10,6), t = 2"]


def test_a_bar_opens_its_run_from_the_chances_too():
    view = rw.FailureMap(rp.example(2), p=0.1)
    view.act("open", "1 2")
    assert "With nodes 1 and 2 silent" in text(view.opened.html)


def test_timing_says_where_it_stops_short():
    for nu, stops_short in ((0, True), (1, False)):
        view = rw.FailureMap(rp.AnyCodePIR(rp.Code.hamming(3), nu=nu))
        view.act("tab", "Timing")
        assert ("Raise ν" in view.finish().details.html) == stops_short


def test_weak_spots_show_once_their_size_is_audited():
    survey = Survey(LRC)
    side = Side(survey, "", "open", None)
    while len(survey.rows) < 1 + 10 + 45 + 119:
        survey.listing.advance(until=0)
    assert questions.weak_spots(side, 4) == questions.WAITING
    for _ in range(2):
        survey.listing.advance(until=0)
    said = text(questions.weak_spots(side, 4))
    assert "40 minimal fatal sets" in said
    assert "still being audited" in said
