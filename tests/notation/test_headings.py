"""Nothing is set aside, and no orientation is taken, without evidence."""

import json

import pandas as pd
import pytest

import paper
import robustpir as rp
import robustpir_widgets as rw
from robustpir import QueryTable, TableError
from robustpir.cli import main
from robustpir.notation.reading import AmbiguousTableError

TWO = rp.Code.replication(2)
BODY = "u1 | u2\nu1+e1 | u2+e2"  # private if rows are nodes; if columns are, each node can subtract its two queries
NUMBERED = "1 | u1 | u2\n2 | u1+e1 | u2+e2"
AS_ROWS, AS_COLUMNS = ["u1 u1+e1", "u2 u2+e2"], ["u1 u2", "u1+e1 u2+e2"]


def tabular(text, kind="tabular"):
    return rf"\begin{{{kind}}}{{cc}}" + "\n" + text.replace("|", "&").replace("\n", "\\\\\n") + rf"\end{{{kind}}}"


UNKNOWN = [
    *(f"{name}1 | {name}2\n{BODY}" for name in ["Serv. ", "Sever ", "toServer", "Party ", "Сервер ", "服务器", "Q"]),
    *(f"{top}\n{BODY}" for top in ["Alice | Bob", "serverA | serverB", "First | Second", "Servers:\n1 | 2"]),
    *(f"{title}\n{BODY}" for title in ["Servers:", "Alice   Bob", "# Party 1, Party 2", "One column for each"]),
    *(f"{top}\n{NUMBERED}" for top in ["Server | 1 | 2", "Server | Alice | Bob", " | Alice | Bob"]),
    tabular(r" | $Q_1^{[\theta]}$ | $Q_2^{[\theta]}$" + f"\n{NUMBERED}"),
    tabular(r"$s$ | $\mathcal{S}_1$ | $\mathcal{S}_2$" + f"\n{NUMBERED}"),
    tabular(f"$t$ | $n=1$ | $n=2$\n{NUMBERED}"),
    tabular(r" | \multicolumn{2}{c}{Query sent to}" + f"\n | Alice | Bob\n{NUMBERED}"),
]
DOUBTFUL = [
    f"Columns are servers\n{BODY}",
    r"\caption{Queries; each column is a server.}" + tabular(BODY),
    *(f"{name}1 | {name}2\n{BODY}" for name in ["n=", "SN"]),
    *(
        tabular(f"{name.replace('#', '1')} | {name.replace('#', '2')}\n{BODY}")
        for name in [r"$Q_#^{[\theta]}$", r"$Q_#^{(\theta)}$", r"$\mathcal{S}_#$"]
    ),
]


@pytest.mark.parametrize("text", UNKNOWN)
def test_under_an_unknown_header_rows_are_assumed_and_no_verdict_rests_on_that(text):
    table = QueryTable.parse(text)
    assert (paper.columns(table), table.reading.assumed) == (AS_ROWS, True)
    for judge in (lambda: rp.audit(table, TWO), lambda: rp.sweep(rp.TableScheme(table, TWO), progress=False)):
        with pytest.raises(AmbiguousTableError, match=r"\(private.*--nodes rows.*\(not private.*--nodes columns"):
            judge()
    assert rp.audit(QueryTable.parse(text, nodes="rows"), TWO).passed
    assert paper.columns(QueryTable.parse(text, nodes="columns")) == AS_COLUMNS


@pytest.mark.parametrize("text", DOUBTFUL)
def test_symbols_and_titles_that_hint_at_columns_are_asked_about(text):
    with pytest.raises(AmbiguousTableError, match=r"--nodes rows.*--nodes columns"):
        QueryTable.parse(text)
    assert paper.columns(QueryTable.parse(text, nodes="columns")) == AS_COLUMNS


@pytest.mark.parametrize("text", ["First | Second\nu | v\nu+e1 | v+e2\nu | v", "Alice | Bob\nu | e1\ne1 | u"])
def test_an_assumption_is_said_where_the_other_way_does_not_fit_or_agrees(text):
    table = QueryTable.parse(text)
    report = rp.audit(table, rp.Code.replication(table.n))
    assert "only assumed" in repr(report)
    assert report.to_dict()["reading"]["assumed"]


@pytest.mark.parametrize(
    "text",
    [
        BODY,
        NUMBERED,
        f"Homework 3\n{BODY}",
        f"Subquery 1 | Subquery 2\n{BODY}",
        f"layer 1 | layer 2\n{BODY}",
        f"Node | Q1 | Q2\n{NUMBERED}",
        f"Node | First | Second\n{NUMBERED}",
        f"{NUMBERED}\nTotal | 2 | 2",
        f"{NUMBERED}\n(n=2)",
        tabular(NUMBERED, "array"),
        r"\newcommand{\bu}{\mathbf{u}}\def\be#1{e_{#1}}\newcommand\sent[1]{\bu_#1+\be{#1}}"
        + tabular(r"1 | $\bu_1$ | $\bu_2$" + "\n" + r"2 | $\sent{1}$ | $\sent{2}$"),
        "Node | Q1 | Q2\nB | u1+e1 | u2+e2\nA | u1 | u2",
    ],
)
def test_rows_that_need_no_assumption(text):
    report = rp.audit(text, TWO)
    assert (paper.columns(report.table), report.passed, report.reading.assumed) == (AS_ROWS, True, False)


@pytest.mark.parametrize("method", ["to_string", "to_latex"])
def test_the_names_of_pandas_axes(method):
    frame = pd.DataFrame([["u1", "u2"], ["u1+e1", "u2+e2"]], index=[1, 2], columns=[1, 2])
    for index, columns, expected in [("round", "server", AS_COLUMNS), ("server", "round", AS_ROWS)]:
        text = getattr(frame.rename_axis(index=index, columns=columns), method)()
        assert paper.columns(rp.audit(text, TWO).table) == expected


@pytest.mark.parametrize(
    ("text", "choices", "columns"),
    [
        (tabular(r"\server{1} | \server{2}" + f"\n{BODY}"), {}, AS_COLUMNS),
        (tabular("DB1 | DB2\nQ_1^{[θ]} | Q_2^{[θ]}\nu | u+e1"), {}, ["u u+e1"]),
        (tabular("Q_2^{[θ]} | u+e1\nQ_1^{[θ]} | u"), {}, ["u u+e1"]),
        ("Party 2 | Party 1\nu+e1 | u", {"nodes": "columns"}, ["u u+e1"]),
        ("Node | Q\nB | u\nA | u+e1", {}, ["u+e1 u"]),
        ("a | u\nb | u+e1", {}, ["a b", "u u+e1"]),
        ("Subquery 1 | Subquery 2\nR1 | R2\nu | v\nu+e1 | v+e2", {}, ["r1 u u+e1", "r2 v v+e2"]),
        ("Query table,second try\nu,v", {}, ["u", "v"]),
        ("DB1 | DB2\nnear | far\nu | u+e1", {"header": True}, ["u u+e1"]),
    ],
)
def test_headings_and_what_only_looks_like_them(text, choices, columns):
    assert paper.columns(QueryTable.parse(text, **choices)) == columns


@pytest.mark.parametrize(
    ("text", "message"),
    [
        *((f"DB1,DB2\n{row}\nu,u+e1", "line 2.*formula") for row in ["#NAME?,#NAME?", "#NAME?,", "#REF!,#VALUE!"]),
        ("DB1,DB2\nErr:509,Err:509\nu,u+e1", "line 2.*formula"),
        ("Node,Q1\n,#NAME?\n1,u\n2,u+e1", "line 2.*formula"),
        ("Node,Q1\n1,u\n2,u+e1\n,#NAME?", "line 4.*formula"),
        ("Node,Q1\n1,u\n2,u+e1\n,20", "line 4.*number alone"),
        ("Node,Q1\n1,u\n2,u+e1\nNote,#NAME?", "line 4"),
        ("Round,DB1,DB2\n1,u,u+e1\n,file,nothing", "line 3.*'file'"),
        ("DB1,DB2\n20,30\nu,u+e1", "line 2.*number alone"),
        ("20,30\nu,v\nu+e1,v+e2", "line 1.*number alone"),
        ("DB1 | DB2\nfile | nothing\nu | u+e1", "line 2.*'file'.*--header yes"),
        ("Alice | Bob\nfile | nothing\nu | u+e1", "line 2.*'file'.*--header yes"),
        (tabular("Node | Q\n1 | u\n2 | u+e1\n | $\\ef$"), r"line 5.*macro \\ef"),
        (tabular("DB1 | DB2\n$\\be_1$ | $\\be_2$\nu | u+e1"), r"line 3.*macro \\be"),
        (tabular("DB1 | DB2\n$\\bu$ | $\\bu+\\be_1$"), r"line 3.*macro \\bu"),
        (tabular("Node | Q\n1 | $\\bu$\n2 | $\\bu+\\be_1$"), r"line 3.*macro \\bu"),
        (r"\def\x{\x}" + tabular("1 | u\n2 | $\\x$"), r"line 3.*macro \\x"),
        (r"\def\x{" + r"\x" * 999 + "}" + tabular("1 | $\\x$"), "limit"),
        ("u\nu xor e1", "line 2.*'xor'"),
        ("u\nu+e1 # wanted", "line 2.*'#' has no meaning"),
        (tabular("$W_j$ | $Z_j$\nu | u+e1"), "line 2.*--header yes"),
    ],
    ids=lambda text: text[:40],
)
def test_a_row_that_cannot_be_read_is_blamed_and_not_skipped(text, message):
    with pytest.raises(TableError, match=message):
        QueryTable.parse(text)


@pytest.mark.parametrize(
    ("text", "heading"),
    [
        *(
            (f"Node | {name} | Q1 | Q2\n1 | a | u+e1 | v\n2 | b | u | v+e1\n3 | a+b | u | v", name)
            for name in ["Stores", "Content", "$W_j$"]
        ),
        ("Node | Q1 | Q2 | Answer\n1 | u+e1 | v | A1\n2 | u | v+e1 | A2\n3 | u | v | A3", "Answer"),
        (" | DB1 | DB2 | DB3\nStorage | a | b | a+b\nRound 1 | u+e1 | u | u\nRound 2 | v | v+e1 | v", "Storage"),
        ("Round | DB1 | DB2 | DB3 | Decoded\n1 | u+e1 | u | u | e1\n2 | v | v+e1 | v | e1", "Decoded"),
    ],
)
def test_a_heading_out_of_series_is_asked_about_and_can_be_left_out(text, heading):
    with pytest.raises(AmbiguousTableError, match=r"out of series.*--omit none") as refusal:
        QueryTable.parse(text)
    for choices in (refusal.value.ways[0].choices, {"omit": heading}):
        report = rp.audit(QueryTable.parse(text, **choices), rp.Code([[1, 0, 1], [0, 1, 1]], 5))
        assert (paper.columns(report.table), report.cpop) == (["u+e1 u u", "v v+e1 v"], 3)
        assert "left out" in repr(report)
    kept = QueryTable.parse(text, omit="none", nodes=report.reading.nodes)
    assert kept.n * kept.d > 6
    with pytest.raises(TableError, match="no column or row is headed 'nosuch'"):
        QueryTable.parse(text, omit="nosuch")


def test_the_commands_ask_too(tmp_path, capsys):
    path = tmp_path / "t.txt"
    path.write_text(f"Alice | Bob\n{BODY}")
    for command in ("audit", "sweep"):
        assert main([command, str(path), "-k", "1"]) == 2
        assert "--nodes columns" in capsys.readouterr().err
        assert main([command, str(path), "-k", "1", "--nodes", "columns"]) == 1
    capsys.readouterr()
    path.write_text("Node | Stores | Query | Answer\n1 | a | u | A1\n2 | a | u+e1 | A2")
    assert main(["audit", str(path), "-k", "1", "--omit", "Stores,Answer", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["cpop"] == "2"


def test_the_editor_keeps_the_doubt_of_a_scheme_and_of_a_file():
    editor = rw.SchemeEditor(rp.TableScheme(f"Alice | Bob\n{BODY}", TWO))
    assert "No verdict yet" in editor.panel.html
    typed = editor.text.value
    editor.act("table", {"t.txt": f"Ann | Bob\n{BODY}".encode()})
    assert "No verdict yet" in editor.panel.html
    assert editor.text.value == typed
    editor.act("way", "1")
    assert "NOT private" in editor.panel.html
    assert paper.columns(QueryTable.parse(editor.text.value)) == AS_COLUMNS
