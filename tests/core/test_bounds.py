import random
from collections import Counter
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

import robustpir as rp

RS, COPIES = rp.Code.reed_solomon, rp.Code.replication
EXAMPLE = rp.example(2)
TWO_HALVES = "u\nu\nu\nu+e1\nu+e1\nu+e1"
NOT_REED_SOLOMON = rp.Code([[1, 0, 0, 1, 2, 2], [0, 1, 0, 2, 1, 2], [0, 0, 1, 2, 2, 1]], field=4)  # the hexacode


class DecoysComeLate(rp.KeyedScheme):
    """One replica is asked outright, and in Layer 2 the other is asked for the other file."""

    def key_space(self, files):
        return 2, 1

    def queries(self, so_far, files, wanted, key):
        layers = [
            {key[0] + 1: np.eye(2, dtype=int)[[wanted - 1]]},
            {2 - key[0]: np.eye(2, dtype=int)[[2 - wanted]]},
            {},
        ]
        return layers[so_far.layers]


@pytest.mark.parametrize(
    ("subject", "options", "bound", "kind", "words"),
    [
        (EXAMPLE, {}, Fraction(5, 3), "proved limit", "On 5 nodes, the proved limit as m → ∞ is 5/3"),
        (EXAMPLE, {"down": {1, 3}}, 3, "proved limit", "On 3 nodes"),
        (EXAMPLE, {"down": {1: 2}}, Fraction(5, 3), "proved limit", "the 5 nodes not silent from the start"),
        (EXAMPLE, {"down": {1: 1, 3: 2}}, 2, "proved limit", "the 4 nodes not silent from the start"),
        (EXAMPLE, {"coalitions": [{j} for j in range(1, 6)]}, Fraction(5, 3), "proved limit", "proved limit"),
        (rp.RobustPIR(NOT_REED_SOLOMON, nu=0), {}, 2, "proved limit", "proved limit"),
        (rp.RobustPIR(COPIES(4), nu=0, t=3), {}, 4, "proved limit", "proved limit"),
        (rp.RobustPIR(RS(6, 2), nu=1, t=2), {}, 2, "best known", "costs 2, which is not proved to be the least"),
        (rp.FixedRedundancyPIR(RS(9, 4), nu=1, liars=1), {"down": {2}}, 4, "proved limit", "proved limit"),
        (rp.FixedRedundancyPIR(RS(9, 4), nu=1, liars=1), {}, 3, "proved limit", "cPoP = 4. On 9 nodes"),
        (rp.FixedRedundancyPIR(RS(9, 4), t=2, liars=1), {}, Fraction(9, 2), "best known", "best known"),
        (rp.CapacityPIR(RS(5, 3)), {}, Fraction(8, 5), "optimum", "the optimum for 2 files is 8/5"),
        (rp.DownloadEverything(RS(5, 2)), {"files": 3}, 3, "optimum", "the optimum for 3 files is 3"),
        (rp.DownloadEverything(RS(5, 2)), {"t": 1, "down": {1}}, Fraction(3, 2), "optimum", "On 4 nodes"),
        (rp.DownloadEverything(COPIES(3)), {"t": 2}, Fraction(5, 3), "optimum", "optimum"),
    ],
)
def test_a_figure_is_named(subject, options, bound, kind, words):
    report = rp.audit(subject, **options)
    assert (report.bound, report.bound_kind) == (bound, kind)
    assert (report.to_dict()["bound"], report.to_dict()["bound_kind"]) == (str(bound), kind)
    assert words in repr(report)
    assert words in report._repr_html_()


@pytest.mark.parametrize(
    ("subject", "options", "passed"),
    [
        (rp.TableScheme(TWO_HALVES, RS(6, 3)), {"coalitions": [{1, 2, 3}, {4, 5, 6}]}, True),
        (rp.TableScheme("u\ne1\n-", COPIES(3)), {"coalitions": [{1}, {3}]}, True),
        (rp.AskDirectly(RS(5, 2)), {}, False),
        (rp.AskDirectly(RS(5, 2)), {"t": 0}, True),
        (rp.TableScheme(EXAMPLE.table(), EXAMPLE.code), {"down": {1}}, False),
        (rp.TableScheme("u\nu+e1\nv\nv+e1", rp.Code([[1, 1, 0, 0], [0, 0, 1, 1]], 2)), {}, True),
        (rp.RobustPIR(RS(6, 2), nu=1, t=2), {"down": {1: 2}}, True),
        (rp.CapacityPIR(RS(5, 2)), {"files": 12}, False),
        (rp.CapacityPIR(RS(5, 2)), {"t": 2}, False),
        (rp.DownloadEverything(RS(5, 2)), {"t": 2}, True),
    ],
)
def test_no_figure_is_given_where_none_applies(subject, options, passed):
    report = rp.audit(subject, **options)
    assert (report.passed, report.bound, report.bound_kind, report.to_dict()["bound"]) == (passed, None, None, None)
    assert not any(word in repr(report) for word in ("bound", "limit", "optimum", "best known"))


def test_unanswered_decoys_beat_the_optimum_so_it_is_not_given():
    assert rp.audit(DecoysComeLate(COPIES(2))).bound == Fraction(3, 2)
    report = rp.audit(DecoysComeLate(COPIES(2)), down={1: 2, 2: 2})
    assert (report.passed, report.cpop, report.bound) == (True, 1, None)


def test_an_audit_is_not_refused_for_the_sake_of_its_bound(monkeypatch):
    monkeypatch.setattr(rp.limits, "MINORS", 5)
    report = rp.audit(TWO_HALVES, rp.Code(NOT_REED_SOLOMON.generator))
    assert (report.passed, report.bound) == (True, None)


def random_scheme(rng):
    n = rng.randint(2, 7)
    k = rng.randint(1, min(3, n - 1))
    code, nu, t = RS(n, k, 11), rng.randint(0, 2), rng.choice([1, 1, 2])
    match rng.randrange(5):
        case 0:
            return rp.RobustPIR(code, nu, t, rng.choice([None, 1, 2]))
        case 1:
            return rp.FixedRedundancyPIR(code, nu, t, rng.randint(0, 1))
        case 2:
            return rng.choice([rp.CapacityPIR, rp.DownloadEverything, rp.AskDirectly])(code)
    parity = [[rng.randrange(3) for _ in range(n - k)] for _ in range(k)]
    code = rng.choice([code, rp.Code(np.hstack([np.eye(k, dtype=int), parity]), 3)])
    cells = ["u{0}", "u{0}", "u{0}+e1", "u{0}+e1", "u{0}+e2", "u{0}+v{0}+e1", "-"] + ["e1"] * rng.randint(0, 1)
    subqueries = range(1, rng.randint(2, 3))
    rows = [[rng.choice(cells).format(s) for s in subqueries] for _ in range(n)]
    return rp.TableScheme(rp.QueryTable(rows, [1] * len(subqueries)), code, liars=int(rng.random() < 0.1))


def test_nothing_that_passes_costs_less_than_a_proved_figure():
    rng, seen = random.Random(0), Counter()
    for _ in range(2500):
        try:
            scheme = random_scheme(rng)
        except ValueError:  # these parameters allow no such scheme
            continue
        nodes = range(1, scheme.code.n + 1)
        down = {node: rng.randint(1, 3) for node in nodes if rng.random() < 0.15}
        pairs = list(combinations(nodes, 2))
        chosen = rng.sample(pairs, len(pairs) // 2 + 1)
        options = rng.choice([{}, {"t": 1}, {"t": rng.randint(0, 2)}, {"coalitions": chosen}])
        report = rp.audit(scheme, down=down, **options)
        assert (report.bound is None) == (report.bound_kind is None)
        assert report.passed or report.bound is None
        if report.bound_kind in ("proved limit", "optimum"):
            assert report.cpop >= report.bound, (scheme, down, options)
            seen[report.bound_kind, report.cpop == report.bound] += 1
    assert len(seen) == 4  # each kind is both met and missed
    assert min(seen.values()) >= 20


def test_the_verdict_on_liars_is_for_the_worst_case():
    assert "Decodable with no node silent and 1 lying, in the worst case" in repr(
        rp.audit(TWO_HALVES, COPIES(6), liars=1)
    )
    assert "NOT decodable with no node silent and 1 lying, in the worst case" in repr(rp.audit(EXAMPLE, liars=1))


def test_traffic_says_what_it_counts():
    report, swept, compared = rp.audit(EXAMPLE, down={1}), rp.sweep(EXAMPLE), rp.compare([EXAMPLE], down={1})
    assert (report.upload, swept[1].upload, compared[0].upload) == (14, 14, 126)
    assert "12 of 14 cells" in repr(report)
    assert report.to_dict()["traffic_unit"] == "rows"
    for rows, title in ((swept, "upload (rows)"), (swept, "download (rows)"), (compared, "upload (symbols)")):
        assert title in repr(rows)
        assert title in rows._repr_html_()
    assert swept.to_csv().startswith("down,private,decodable,cpop,download,upload,subqueries,load_1,")
    assert compared.to_csv().startswith("scheme,n,k,alpha,cpop,upload,work,rounds,")
