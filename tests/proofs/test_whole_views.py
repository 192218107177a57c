"""A verdict covers all that a node sees, and what a refutation says is true of real traffic."""

import math
import random
from collections import defaultdict
from fractions import Fraction

import pytest

import robustpir as rp
import robustpir_widgets as rw
from robustpir.options import with_secret

TWO, THREE = rp.Code.replication(2, field=2), rp.Code.replication(3, field=2)


def one_for_each(table_a, table_b, code=TWO, **keys):
    return rp.TableScheme([rp.Draw(table_a, wanted="a"), rp.Draw(table_b, wanted="b")], code, files="ab", **keys)


def test_being_read_on_can_give_the_file_away():
    """Node 1's first query is a fair coin, and so is whether silent node 3 is asked. Together they name the file."""
    draws = [
        rp.Draw(f"{first} | u | v \n {first} | u+{wanted}1 | v \n {third} | - | -", "1/2", wanted)
        for wanted, first, third in [("a", "a1", "w"), ("a", "b1", "-"), ("b", "a1", "-"), ("b", "b1", "w")]
    ]
    scheme = rp.TableScheme(draws, THREE, files="ab", read=[2, 3])
    assert rp.audit(scheme).passed
    report = rp.audit(scheme, down={3})
    assert (report.private, report.bits, report.bound) == (False, 1, None)
    assert "and asked for" in str(report.leak)
    store = scheme.encode([b"one", b"two"])
    for seed in range(12):
        assert report.leak.replay(scheme.retrieve(store, seed % 2 + 1, down={3}, seed=seed)) == seed % 2 + 1


def asked_for(rows, read, down):
    """How many answers each node is asked for, where `down` has each silent node's first silent step."""
    counts, cut, ends = [0] * len(rows), set(), sorted(set(read))
    for step, end in enumerate(ends, 1):
        if len(cut) < read.index(end):
            break
        asked = [j for j, row in enumerate(rows, 1) if j not in cut and len(row) > counts[j - 1]]
        for j in asked:
            counts[j - 1] = min(end, len(rows[j - 1]))
        cut |= {j for j in asked if down.get(j, math.inf) <= step}
    return counts


@pytest.mark.parametrize("seed", range(40))
def test_bits_with_reading_on_demand_agree_with_a_listing(seed):
    rng = random.Random(seed)
    read, down = rng.choice([[1, 2], [1, 2, 3], [1, 1, 3]]), {3: rng.choice([1, 2]), rng.choice([2, 3]): 1}
    draws, chances = [], defaultdict(lambda: {"a": 0, "b": 0})
    for wanted in "aaabbb":
        rows = [[rng.choice(["a1", "b1"]), "a1", "a1"], *(["b1"] * rng.randint(0, 3) for _ in range(2))]
        draws.append(rp.Draw(rp.QueryTable([row + [None] * (3 - len(row)) for row in rows]), "1/3", wanted))
        chances[rows[0][0], asked_for(rows, read, down)[0]][wanted] += Fraction(1, 3)
    bits = sum(p / 2 * math.log2(2 * p / sum(both.values())) for both in chances.values() for p in both.values() if p)
    scheme = rp.TableScheme(draws, THREE, files="ab", read=read)
    report = rp.audit(scheme, down=down, coalitions=[[1]])
    assert report.bits == pytest.approx(bits)
    everyone = rp.audit(scheme, down=down, t=3)
    if everyone.leak:  # the real traffic of every node, the silent ones too, is among what was foreseen
        assert everyone.leak.chances(scheme.attempt(scheme.encode([b"1", b"2"]), 2, down, seed=seed))[2] > 0


def test_a_node_in_no_coalition_still_reads_its_own_queries():
    scheme = rp.TableScheme("u \n u \n e1", THREE, coalitions=[[1, 2]])
    assert rp.audit(scheme).leak.nodes == {3}
    assert rp.sweep(scheme, progress=False).failures
    with pytest.warns(rp.PrivacyWarning, match="node 3"):
        scheme.retrieve(scheme.encode([b"one", b"two"]), 1)
    assert rp.audit(scheme, coalitions=[[1, 2]]).private
    assert rp.audit(rp.TableScheme("u \n u \n a1", THREE, files="ab", coalitions=[[1, 2]])).leak.nodes == {3}
    assert "nodes 1 and 2; node 3" in str(rp.audit(rp.TableScheme("u \n u \n u+e1", THREE, coalitions=[[1, 2]])))


@pytest.mark.parametrize(
    ("scheme", "sight"),
    [
        (
            one_for_each("u \n - \n v", "u \n w \n v", THREE, t=2),
            "node 1 is sent 1 query and node 2 is sent nothing. That always happens when file a is wanted, but never",
        ),
        (
            one_for_each("u+s | v \n u | -", "u | v+s \n u | -", shared="s"),
            "with no shared row but s in query 1 of node 1. That always happens when file a is wanted, but never",
        ),
        (
            one_for_each("a1 \n u", "a1+s \n u", shared="s"),
            "node 1 is sent 1 query, with no shared row. That always happens when file a is wanted, but never",
        ),
        (
            one_for_each(*(rp.QueryTable([row, ["u", None]], [1, 1]) for row in (["a1", "b1"], ["b1", "a1"]))),
            "query 1 of node 1 in its request 1 is a1. That always happens when file a is wanted, but never",
        ),
        (
            one_for_each(*(rp.QueryTable([["u", later], ["u", "v"]], [1, 1]) for later in (None, "v"))),
            "node 1 is sent 1 query, and no more. That always happens when file a is wanted, but never",
        ),
        (  # a lone pad is a1 one time in four, whichever file is wanted
            rp.TableScheme([rp.Draw("u | - \n u+a1 | -", "1/2"), rp.Draw("a1 | u \n u | -", "1/2")], TWO, files="ab"),
            "is a1; and in all, node 1 is sent 2 queries. That has chance 1/2 when file a is wanted, but never",
        ),
    ],
)
def test_a_sight_says_enough_to_be_false_of_the_other_file(scheme, sight):
    assert sight in str(rp.audit(scheme).leak)


def test_a_report_says_what_it_rests_on():
    assert "are pads: c." in str(rp.audit(rp.TableScheme("a1+c1 \n c1", TWO, files="ab")))
    assert "are pads" not in str(rp.audit(rp.SunJafarPIR(TWO)))
    assert "database is NOT private" in str(rp.audit(rp.TableScheme("u+s \n u+s+e1", TWO, shared="r")))
    forgetful = [rp.Draw("u \n u+e1", "1/2"), rp.Draw("u+s \n u+s+e1", "1/2")]
    assert "database is NOT private" in str(rp.audit(rp.TableScheme(forgetful, TWO, shared="s")))
    unnamed = rp.TableScheme([rp.Draw("u \n u+e1", "1/2"), rp.Draw("e1 \n -", "1/2")], TWO)
    assert "These figures are for 3 files." in str(rp.audit(unnamed, files=3))


@pytest.mark.parametrize(
    ("rows", "keys"),
    [
        (["n1 | u", "n2 | u+m1"], 'files = "mn"'),
        (["s1 | u", "s2 | u+e1"], 'shared = "s"'),
        (["n1 | u", "n2 | u+e1"], 'let = {n1 = "e1", n2 = "e1"}'),
    ],
)
def test_queries_that_look_like_labels_are_never_dropped(rows, keys):
    def file(lines):
        return f'field = 2\ngenerator = [[1, 1]]\n{keys}\ntable = """\n' + "\n".join(lines) + '\n"""'

    with pytest.raises(rp.TableError, match=r"line 4, table: .*begin each row with its node"):
        rp.parse_scheme(file(rows))
    assert rp.parse_scheme(file(f"node {j} | {row}" for j, row in enumerate(rows, 1))).table().d == 2


def test_a_table_of_named_files_with_its_nodes_as_columns_is_told_the_remedy():
    text = 'field = 2\ngenerator = [[1, 1]]\nfiles = "ab"\ntable = """\na1 | a2\nb1 | b2\na3+b2 | a4+b1\n"""\n'
    with pytest.raises(rp.TableError, match="choose nodes='columns'"):
        rp.parse_scheme(text)
    assert rp.audit(rp.parse_scheme(text + "nodes='columns'")).decodable


def test_steps_of_reading_are_not_headed_as_layers():
    scheme = rp.StaircasePIR(rp.Code.replication(3, field=5), nu=1)
    run = scheme.retrieve(scheme.encode([b"one", b"two"]), 1)
    for shown in (scheme.table().to_svg(), run.table.to_svg(), run._repr_html_(), repr(run), rp.audit(scheme).html()):
        assert "if needed" in shown.lower()
        assert "layer 2" not in shown.lower()
    assert "sent at once and read in 1 step" in repr(run)
    assert rp.QueryTable.parse(run.table.to_text()) == run.table
    assert "Layer 2" in rp.example(2).table(down={1}).to_svg()


def test_a_loaded_scheme_opens_in_the_editor_as_it_was_typed(tmp_path):
    text = '# Mine\nfield = 2\ngenerator = [[1, 1]]\norder = "shuffled"  # why not\ntable = """\nu\nu+e1\n"""\n'
    (tmp_path / "mine.toml").write_text(text)
    scheme = rp.load_scheme(tmp_path / "mine.toml")
    assert rw.SchemeEditor(scheme).text.value == text
    assert "shuffled" not in rw.SchemeEditor(with_secret(scheme, rp.Secret())).text.value


def test_the_planners_chart_of_alpha_stands_only_beside_pads():
    assert rw.Cost(rp.example(1)).by_alpha.figure
    assert not rw.Cost(rp.SunJafarPIR(TWO)).by_alpha.figure
