"""Every view on every kind of scheme, without a browser. tests/browser judges what the page then does."""

import base64
import gzip
import json
import re

import pytest

import robustpir as rp
import robustpir_widgets as rw
from robustpir_widgets.panel import Panel
from robustpir_widgets.workbench import TABS

RS = rp.Code.reed_solomon
VIEWS = [
    rw.Cluster,
    rw.Scene,
    rw.Encoding,
    rw.QueryTable,
    rw.Decoder,
    rw.Adversary,
    rw.Cost,
    rw.FailureMap,
    rw.Stragglers,
    rw.SchemeEditor,
]
SCHEMES = [
    *rp.gallery(RS(6, 2), nu=1, liars=1),
    rp.RobustPIR(RS(7, 2, 11), nu=2, t=2),
    rp.RobustPIR(RS(9, 5, 2**31 - 1), nu=1),
    rp.TableScheme("u\nu+e1\nu\nu+e1", rp.Code([[1, 1, 0, 0], [0, 0, 1, 1]], 2)),
    rp.TableScheme("u+v | e1\nu | v+e2", rp.Code.replication(2, 5)),
    rp.CustomScheme(lambda so_far: rp.example(2).plan(so_far), rp.example(2).code, alpha=3, nu=2),
    rp.AskDirectly(rp.Code.replication(1)),
]


def html(widget):
    return widget.html if isinstance(widget, Panel) else "".join(map(html, getattr(widget, "children", ())))


def exported(page):
    data = json.loads(gzip.decompress(base64.b64decode(re.search('gzip">([^<]*)', page)[1])))
    return data | {"pieces": ["".join(data["groups"][group] for group in piece) for piece in data["pieces"]]}


def errors(widget):
    return html(widget).split("rp-error")[1:]


@pytest.mark.parametrize("scheme", SCHEMES, ids=lambda scheme: scheme.name)
def test_every_view_follows_its_session(scheme):
    session = rw.Session(scheme, seed=1)  # under a few keys, the capacity scheme has no need of node 1
    views = [view(session) for view in VIEWS]
    for down in ({1}, range(1, scheme.code.n + 1), ()):
        session.change(down=down)
        assert not [(view, errors(view)) for view in views if errors(view)]
        assert ("cannot be retrieved" in html(views[0])) == (not rp.audit(scheme, down=down).decodable)
        for view in views:
            assert all("<text" in draw() for draw in view.pictures().values())


@pytest.mark.parametrize(
    "kind", ["Example 1", "robust", "fixed-redundancy", "capacity", "chor", "everything", "direct"]
)
def test_the_form_switches_to_each_scheme_and_back(kind):
    workbench = rw.Workbench()
    workbench.form.kind.value = kind
    assert workbench.form.kind.value == (kind if kind != "robust" else "Example 2")
    for stage in range(1, 6):
        workbench.slot.children[0].act("stage", stage)
        assert not errors(workbench)
    workbench.slot.children[0].act("move", "last")
    assert "matches its digest" in html(workbench)
    workbench.form.kind.value = "robust"
    scheme = workbench.session.scheme
    assert (scheme.name, errors(workbench)) == ("RobustPIR", [])
    assert (scheme.code.n, scheme.nu) == ((4, 1) if kind == "Example 1" else (5, 2))


def test_the_form_keeps_a_chosen_alpha_and_recovers_from_a_refusal():
    form = rw.Workbench().form
    form.numbers["alpha"].value, form.numbers["n"].value = 1, 7
    assert (form.session.scheme.alpha, form.session.scheme.code.n, form.numbers["field"].value) == (1, 7, 7)
    form.kind.value = "Example 2"
    form.numbers["nu"].value = 9
    assert "Still showing" in errors(form)[0]
    form.kind.value = "Example 2"
    assert (form.numbers["nu"].value, errors(form)) == (2, [])


def test_a_bare_run_is_shown_as_it_was(scheme, store):
    run = scheme.retrieve(store, 3, down={2})
    workbench = rw.Workbench(run)
    assert workbench.session.run is run
    assert "holds no shards" in html(workbench)
    assert "third" in html(rw.Decoder(run))
    assert "second" in html(rw.Encoding(run, nodes=store))


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda s, st: rw.Cluster(s, {1}), "down={1}"),
        (lambda s, st: rw.Cluster(s, file=2), "no setting file=.*wanted"),
        (lambda s, st: rw.Cluster(s, files=[b"x"], nodes=st), "either"),
        (lambda s, st: rw.Cluster(s.retrieve(st, 1), down={2}), "nodes=store"),
        (lambda s, st: rw.Cluster(s.code), "shows a scheme"),
    ],
)
def test_mistakes_in_making_a_view_are_explained(scheme, store, mistake, message):
    with pytest.raises((TypeError, ValueError), match=message.replace("{", r"\{")):
        mistake(scheme, store)


def test_a_users_text_stays_text_in_every_tab_and_in_the_export(tmp_path):
    attack = '"></script><img src=x onerror=alert(1)>'
    workbench = rw.Workbench(rp.ChorTwoServers(), files={attack: attack.encode(), "b": b""})
    pages = [rw.export_svg(workbench.session, tmp_path / "run.svg", stage=1).read_text(encoding="utf-8")]
    for tab in TABS:
        workbench.act("tab", tab)
        pages += [html(workbench), workbench.page()]
    pages += exported(pages[2])["pieces"]
    assert "&lt;/script&gt;" in pages[0]
    assert "&lt;img src=x" in pages[1]
    assert any("&lt;img src=x" in piece for piece in exported(pages[2])["pieces"])
    assert not any("<img src=x" in page for page in pages)


def test_an_error_in_a_users_planner_shows_on_the_page_and_changes_nothing(scheme):
    cluster = rw.Cluster(
        rp.CustomScheme(lambda so_far: 1 / 0 if so_far.down else scheme.plan(so_far), scheme.code, alpha=3)
    )
    cluster.act("node", "1")
    assert "ZeroDivisionError" in cluster.banner.html
    assert not cluster.session.down


def test_the_computer_does_no_better_than_a_coin_against_a_private_scheme():
    adversary = rw.Adversary()
    for _ in range(8):
        adversary.act("automatic")
    assert adversary.rounds == 400
    assert 130 < adversary.right < 270  # seven standard deviations
