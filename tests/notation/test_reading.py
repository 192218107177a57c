"""The reader gives the table that was meant, or refuses: it never gives another."""

import io
import json
import pickle
import random
import zipfile
from collections import Counter

import openpyxl
import pandas as pd
import pytest

import paper
import robustpir as rp
import robustpir_widgets as rw
from robustpir import QueryTable, TableError
from robustpir.cli import main
from robustpir.notation.files import table_in
from robustpir.notation.reading import AmbiguousTableError
from table_forms import TWISTS, random_table, written

ROWS = [["u1+e1", "u2"], ["u1", "u2+e1"], ["u1+e2", "-"]]
EXPECTED = ["u1+e1 u1 u1+e2", "u2 u2+e1 -"]
BODY = "u1+e1 | u2\nu1 | u2+e1\nu1+e2 | -"
TURNED = "u1+e1 | u1 | u1+e2\nu2 | u2+e1 | -"
FORMS = {
    "R, write.csv": '"","V1","V2"\n"1","u1+e1","u2"\n"2","u1","u2+e1"\n"3","u1+e2",NA',
    "R, without row names": '"V1","V2"\n"u1+e1","u2"\n"u1","u2+e1"\n"u1+e2",NA',
    "R, write.table": '"V1" "V2"\n"1" "u1 + e1" "u2"\n"2" "u1" "u2+e1"\n"3" "u1+e2" NA',
    "R, a short header": '"X1","X2"\n"S1","u1+e1","u2"\n"S2","u1","u2+e1"\n"S3","u1+e2","-"',
    "R, turned": '"Node.1" "Node.2" "Node.3"\n"1" "u1+e1" "u1" "u1+e2"\n"2" "u2" "u2+e1" NA',
    "R, print": '     [,1]    [,2]\n[1,] "u1+e1" "u2"\n[2,] "u1"    "u2+e1"\n[3,] "u1+e2" NA',
    "lettered labels": "Server;First;Second\nP1;u1+e1;u2\nP2;u1;u2+e1\nP3;u1+e2;",
    "named nodes": "Node,First,Second\nParis,u1+e1,u2\nOslo,u1,u2+e1\nRome,u1+e2,-",
    "labels with contents": "Node 1 (A) | u1+e1 | u2\nNode 2 (B) | u1 | u2+e1\nNode 3 (A+B) | u1+e2 | -",
    "columns": f"Database 1 | Database 2 | Database 3\n{TURNED}",
    "columns out of order": "DB3,DB1,DB2\nu1+e2,u1+e1,u1\n,u2,u2+e1",
    "columns by letter": f"Server A | Server B | Server C\n{TURNED}",
    "columns of queries": f"Query to server 1 | Query to server 2 | Query to server 3\n{TURNED}",
    "colons": "S1: u1+e1 u2\nS2: u1 u2+e1\nS3: u1+e2 -",
    "rounds": "Round 1: u1+e1, u1, u1+e2\nRound 2: u2, u2+e1, -",
    "a caption": f"{BODY}\nTable 4: u1 is the pad",
    "a remark": f"{BODY}\n\nI worked on this alone.",
    "xor": BODY.replace("+", " ⊕ "),
    "pandoc's Markdown": "  q1      q2\n  ------- -------\n  u1+e1   u2\n  u1      u2+e1\n  u1+e2   \\-\n\n  : Mine",
    "pandoc's LaTeX": r"""\begin{longtable}[]{@{}ll@{}}
        \caption{Mine}\tabularnewline \toprule\noalign{} q1 & q2 \\ \midrule\noalign{} \endfirsthead
        \toprule\noalign{} \begin{minipage}[b]{\linewidth}\raggedright q1 \end{minipage} & q2 \\ \endhead
        \bottomrule\noalign{} \endlastfoot
        u\_1+e\_1 & u2 \\ u1 & u2+e1 \\ u1+e2 & -\/- \\ \end{longtable}""",
    "a nested header": r"""\begin{tabular}{lcc} \multirow{2}{*}{Node} & \multicolumn{2}{c}{Subquery} \\
        & \begin{tabular}{@{}c@{}}the\\first\end{tabular} & \makecell{the\\second} \\ \addlinespace[2pt]
        $S_1$ & $u_1+\textcolor[rgb]{1,0,0}{e_1}$ & $u_2$ \\
        $S_2$ & $u_1$ & {\color{red!50}$u_2 \oplus e_{\theta,1}$} \\
        $S_3$ & $\left(u_1+e_2\right)$ & $\emptyset$ \end{tabular}""",
    "groups": r"""\multirow{2}{*}{Data} & 1 & u1+e1 & u2 \\ & 2 & u1 & u2+e1 \\ Parity & 3 & u1+e2 & - \\""",
    "a node on two rows": r"""\multirow{2}{*}{Node 1} & u1+e1 \\ & u2 \\ & u1 \\ \multirow{-2}*{Node 2} & u2+e1 \\
        Node 3 & u1+e2 \\""",
    "one word over the columns": r"\multicolumn{3}{c}{Servers} \\ 1 & 2 & 3 \\ u1+e1 & u1 & u1+e2 \\ u2 & u2+e1 & \\",
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_that_papers_and_programs_write(form):
    assert paper.columns(QueryTable.parse(FORMS[form])) == EXPECTED


@pytest.mark.parametrize("index", [True, False])
@pytest.mark.parametrize("method", ["to_csv", "to_latex", "to_string", "to_excel"])
def test_what_pandas_writes(method, index, tmp_path):
    plain = pd.DataFrame(ROWS)
    with_nodes = plain.set_axis(["q1", "q2"], axis=1).assign(node=[1, 2, 3])[["node", "q1", "q2"]].iloc[[2, 0, 1]]
    turned = plain.T.set_axis(["Server 1", "Server 2", "Server 3"], axis=1)
    for frame, options in [(plain, {}), (with_nodes, {}), (turned, {}), (plain, {"header": False})]:
        getattr(frame, method)(tmp_path / "t.xlsx", index=index, **options)
        choices = {"labels": True} if options and index and method == "to_string" else {}
        assert paper.columns(QueryTable.load(tmp_path / "t.xlsx", **choices)) == EXPECTED


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("u \n u+e1", ["u u+e1"]),
        ("u,u,u", ["u", "u", "u"]),
        ("v1 | v2\nv1+e1 | v2", ["v1 v1+e1", "v2 v2"]),
        ("w\nu\nu+e1", ["w u u+e1"]),
        ("a1 | u\na2 | a1+a2+e1", ["a1 a2", "u a1+a2+e1"]),
        ("u - e1\nu - e2", ["u-e1 u-e2"]),
        ("Server 1,Server 2,Server 3\n,u,", ["- u -"]),
        (r"1 & \multirow{3}{*}{$u$} \\ 2 & \\ 3 & $u+e_f$ \\", ["u u u+e1"]),
        (r"Node 1 & Node 2 & Node 3 \\ \multicolumn{2}{c}{u} & u+e1 \\", ["u u u+e1"]),
        ("2(u+e_1)\n-(u-2e_1)\nv-3(u-e_\\theta)", ["2u+2e1 -u+2e1 v-3u+3e1"]),
    ],
)
def test_what_looks_like_a_name_or_a_span_and_is_a_query(text, columns):
    assert paper.columns(QueryTable.parse(text)) == columns


def test_layers_along_the_rows():
    table = QueryTable.parse(
        r"& Node 1 & Node 2 \\ \multirow{2}{*}{Layer 1} & u & u \\ & v & v+e1 \\ Layer 2 & w & - \\"
    )
    assert (paper.columns(table), table.layers) == (["u u", "v v+e1", "w -"], (range(1, 3), range(3, 4)))


@pytest.mark.parametrize(
    ("text", "choice", "readings"),
    [
        ("S1 | S2\nu | u+e1", "nodes", {"rows": ["u", "u+e1"], "columns": ["u u+e1"]}),
        ("# Server 1, Server 2\nu,u+e1", "nodes", {"rows": ["u", "u+e1"], "columns": ["u u+e1"]}),
        ("Left server | Right server\nu | u+e1", "nodes", {"rows": ["u", "u+e1"], "columns": ["u u+e1"]}),
        ("| Node 1 | Node 2\nNode 1 | u | e1", "nodes", {"rows": ["u", "e1"], "columns": ["u e1"]}),
        ("Server | 1 | 2\nQuery | u | e1", "nodes", {"rows": ["u", "e1"], "columns": ["u e1"]}),
        ("x1 | x2\nu | u+e1", "header", {True: ["u", "u+e1"], False: ["x1 u", "x2 u+e1"]}),
        ("DB1,DB2\nq1,q2\nu,e1", "header", {True: ["u e1"], False: ["q1 q2", "u e1"]}),
        ("V1,V2\nv1,v2+e1", "header", {True: ["v1", "v2+e1"], False: ["v1 v1", "v2 v2+e1"]}),
        ("w1 | u\nw2 | u+e1", "labels", {True: ["u u+e1"], False: ["w1 w2", "u u+e1"]}),
        ("u | v\n--- | ---\ne1 | v", "dashes", {"rule": ["u e1", "v v"], "unsent": ["u - e1", "v - v"]}),
        ("| Q1 |\n|-|\n| e1 |", "dashes", {"rule": ["e1"], "unsent": ["- e1"]}),
        (r"u & \bm u \\ u & {\bf u}+e1", "fonts", {"same": ["u u", "u u+e1"], "distinct": ["u u", "v v+e1"]}),
        ("u\n𝐮+e1", "fonts", {"same": ["u u+e1"], "distinct": ["u v+e1"]}),
        ("u1+u01\ne1", "fonts", {"same": ["u1+u1 e1"], "distinct": ["u1+v1 e1"]}),
        ("u - v w", "separator", {"spaces": ["u-v", "w"], "every-space": ["u", "-", "v", "w"]}),
    ],
)
def test_two_readings_are_both_named_and_each_can_be_chosen(text, choice, readings):
    with pytest.raises(AmbiguousTableError) as refusal:
        QueryTable.parse(text)
    assert [way.choices for way in refusal.value.ways] == [{choice: value} for value in readings]
    assert str(pickle.loads(pickle.dumps(refusal.value))) == str(refusal.value)
    for value, columns in readings.items():
        assert f"{choice}={value!r} (--{choice} " in str(refusal.value)
        assert paper.columns(QueryTable.parse(text, **{choice: value})) == columns


@pytest.mark.parametrize(
    ("text", "message"),
    [
        *(
            (f"u\n{cell}", "subscript")
            for cell in ("e_{f+m}", "e₁₊ₘ", "u_{1+m}", "u{1+m}", "u_i", "e_{1,2}", "u_{1 2}")
        ),
        *((f"u\n{cell}", "superscript") for cell in ("u^{2}", "e_1^{(2)}", "u^{(i)}")),
        (r"\tilde{u} & \hat{v} \\ u & v+e1 \\", r"row 1, column 1.*macro \\tilde"),
        (r"\rho_1 & u \\ \rho_2 & u+e1 \\", r"row 1, column 1.*macro \\rho"),
        ("u\n2(u+3e1)", "depends on the field"),
        ("u+e_\\theta\nu+e2", "which of the stripes"),
        ("u\nu+e1\nnothing", "row 3"),
        ("1 | 0 | u\n2 | 0 | u+e1", "line 1, column 2"),
        ("1,20,u\n2,,u+e1", "spreadsheet turns"),
        ("1 | u\n2 | u+e1\nnode 3?? | -", "line 3, column 1"),
        ("| u+e1\n1 | u\n2 | u", "line 1, column 1"),
        ("Server 1 | Server 3\nu | u+e1", "node 2 has no column"),
        ("| Node 1 | Node 2\nFirst | u | u\nRound 2 | u+e1 | v", "line 2.*needs a label"),
        ("u+e_f\nu+e_θ", "both θ and f"),
        ("Source | u\nu | u+e1", "row 1, column 1"),
        pytest.param("Node 1," * 9999 + "\n" + "u," * 9999, "limit", id="too many columns"),
        ("u,W1\nu+e1,W2", "column 2 looks like labels"),
        ("Query,Node,Query\nu,s1,v\nu+e1,s2,v", "column 2 looks like labels"),
        ("u | u+e1\nS1 | S2", "line 2 looks like a header"),
        ("Server 0 | Server 1\nu | u+e1", "no node 0"),
        ("1 | u\n2 | u+e1\n... | ...", "dots"),
        ("My title\nu \\\\ u+e1 \\\\ u \\\\", "row 1"),
        (r"1 & \multicolumn{2}{c}{u} \\ 2 & u & u+e1 \\", "merged cell"),
        (r"\makecell{u\\-e1} & u \\ u & u \\", "row 1, column 1"),
        ("u | v\nu | v+e1\n\nSecond try\nu | v\nu | v", "row 3"),
    ],
)
def test_what_is_not_understood_is_never_skipped_nor_a_new_pad(text, message):
    with pytest.raises(TableError, match=message):
        QueryTable.parse(text)


def test_wrong_choices():
    with pytest.raises(TableError, match="'rows' or 'columns'"):
        QueryTable.parse(BODY, nodes="cols")
    with pytest.raises(TypeError, match="no choice 'node'"):
        QueryTable.parse(BODY, node="rows")
    with pytest.raises(TableError, match="If each column is a node, choose nodes='columns'"):
        rp.audit(TURNED, rp.Code.replication(3))


def test_double_indices_are_distinct_pads_and_survive_writing_and_saving():
    pads = ["u_{1,1}", "u_{11}", "u_1", "u_{1,2}", "u_1^{(2)}", "u^{(1)}_2", "u^{(1)}", "u₂,₁"]
    table = QueryTable.parse(" | ".join(pads) + "\n" + " | ".join(f"{pad}+e{s}" for s, pad in enumerate(pads, 1)))
    code = rp.Code.replication(2, 5)
    assert rp.audit(table, code).passed  # two pads merged would show node 2 a difference of stripes
    for text in (table.to_text(), table.to_csv(), table.to_latex()):
        assert QueryTable.parse(text).columns == table.columns
    scenario = rp.Scenario(rp.TableScheme(table, code), [b"one", b"two"], wanted=2)
    before, after = scenario.run(), rp.Scenario.from_json(scenario.to_json()).run()
    assert (after.file, after.table) == (b"two", table)
    assert (after.queries[2] == before.queries[2]).all()


def test_random_mixtures_read_back_equal_or_are_refused():
    outcomes = Counter()
    for seed in range(1500):
        rng = random.Random(seed)
        table = random_table(rng)
        content = written(rng, table)
        try:
            assert table_in(content, {}) == table, seed
            outcomes["read"] += 1
        except AmbiguousTableError as error:
            assert table in [table_in(content, way.choices) for way in error.ways], seed
            outcomes["asked"] += 1
        except TableError:
            outcomes["refused"] += 1
    assert outcomes["read"] > 1300
    assert outcomes["asked"] > 30


def readings(content, choices):
    """Each table that answering the reader's questions leads to."""
    try:
        return [table_in(content, choices)]
    except AmbiguousTableError as error:
        return [table for way in error.ways for table in readings(content, choices | way.choices)]
    except TableError:
        return []


@pytest.mark.parametrize("twist", TWISTS)
def test_random_mixtures_that_could_mislead_get_the_right_verdict_or_none(twist):
    reached = 0
    for seed in range(200):
        rng = random.Random(seed)
        table = random_table(rng)
        content, code = written(rng, table, twist), rp.Code.replication(table.n)
        if twist == "spoilt row":
            assert not readings(content, {}), seed
            continue
        reached += table in readings(content, {"nodes": "columns"} if twist == "unknown header" else {})
        try:
            report = rp.audit(table_in(content, {}), code)
        except TableError:
            continue
        right = rp.audit(table, code)
        assert twist == "unknown header", seed
        assert (report.private, report.decodable, report.reading.assumed) == (right.private, right.decodable, True), (
            seed
        )
    assert reached > 180 or twist == "spoilt row"


def test_the_verdict_says_how_the_table_was_read():
    text = "% draft\nHomework 2\nServer 1 | Server 2\nu1 | u2\nu1+e1 | U2+e2\n\nTable 1: mine"
    report = rp.audit(text, rp.Code.replication(2))
    assert not report.private
    reading = report.to_dict()["reading"]
    assert (reading["nodes"], reading["n"], reading["notes"]) == ("columns", 2, ["U2 and u2 are one pad"])
    assert [(part["where"], part["why"]) for part in reading["set_aside"]] == [
        ("line 1", "a comment"),
        ("line 2", "a title"),
        ("line 3", "a header"),
        ("line 7", "a caption"),
    ]
    assert repr(report).startswith("Read 2 nodes as columns")
    assert "line 3 is a header" in report.html()
    assert "<b>" not in rp.audit("The <b>title\nu\nu+e1", rp.Code.replication(2)).html()
    assert rp.audit(rp.example(2)).reading is None


def test_the_commands_take_choices_and_tell_the_reading(tmp_path, capsys):
    path = tmp_path / "t.txt"
    path.write_bytes("Übung\nS1 | S2\nu | u+e1".encode("cp1252"))
    for command in ("audit", "sweep"):
        assert main([command, str(path), "-k", "1"]) == 2
        assert "--nodes columns" in capsys.readouterr().err
        assert main([command, str(path), "-k", "1", "--nodes", "columns"]) == 0
        assert "guessed to be Windows-1252" in capsys.readouterr().out
        assert main([command, str(path), "-k", "1", "--nodes", "columns", "--encoding", "latin-1", "--json"]) == 0
        reading = json.loads(capsys.readouterr().out)["reading"]
        assert (reading["nodes"], reading["notes"]) == ("columns", [])
    path.write_text("a1 | b1\na2 | b2")
    assert main(["audit", str(path), "-k", "1"]) == 1
    first_line = capsys.readouterr().out.splitlines()[0]
    assert "no stripe" in first_line
    assert "a and b were read as pads" in first_line


def workbook(merged=(), **sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for area in merged:
            sheet.merge_cells(area)
    book.save(content)
    return content.getvalue()


def with_sheet(change):
    """A workbook whose sheet is changed as XML."""
    content = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook(a=ROWS))) as old,
        zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name.endswith("sheet2.xml") else old.read(name))
    return content.getvalue()


def test_workbooks():
    merged = workbook(["B2:B3"], a=[["Node", "Query"], [1, "u"], [2.0], [3, "u+e1"]])
    assert paper.columns(table_in(merged, {})) == ["u u u+e1"]
    two = workbook(draft=[["u"]], final=ROWS)
    with pytest.raises(AmbiguousTableError, match=r"sheet='draft'.*sheet='final'"):
        table_in(two, {})
    assert paper.columns(table_in(two, {"sheet": "final"})) == EXPECTED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: workbook(a=[["u", "=A1"], ["u", "u"]]), "B1 is a formula"),
        (lambda: workbook(a=[["u", "u"], ["u", 20]]), "spreadsheet turns"),
        (lambda: workbook(a=[["DB1", "DB2"], ["#NAME?", "#NAME?"], ["u", "u+e1"]]), "line 2.*formula"),
        (lambda: workbook(a=[]), "empty"),
        (lambda: with_sheet(lambda xml: xml[:-40]), "damaged"),
        (lambda: with_sheet(lambda xml: xml + b" " * 2**25), "WORKBOOK_BYTES"),
        (lambda: with_sheet(lambda xml: xml.replace(b"</row>", b"<c/><c />" * 200_000 + b"</row>")), "TABLE_CELLS"),
        (lambda: with_sheet(lambda xml: xml.replace(b'<row r="3"', b'<row r="999999999"')), "TABLE_CELLS"),
    ],
)
def test_workbooks_that_are_refused(content, message):
    with pytest.raises(TableError, match=message):
        table_in(content(), {})


def test_the_editor_asks_and_keeps_the_record_of_a_file():
    editor = rw.SchemeEditor(rp.TableScheme("u\nu+e1", rp.Code.replication(2)))
    typed = editor.text.value
    editor.act("table", {"<mine>.xlsx": workbook(a=[["Week 2"], ["S1", "S2"], ["v", "v+e1"]])})
    assert editor.text.value == typed
    assert "Each column is a node" in editor.panel.html
    assert "Private" not in editor.panel.html
    editor.act("way", "1")
    assert paper.columns(QueryTable.parse(editor.text.value)) == ["v v+e1"]
    for part in ("&lt;mine&gt;.xlsx", "2 nodes as columns", "line 1 is a title", "Private against"):
        assert part in editor.panel.html

    editor.text.value = "x1 | x2\nu | v\nu+e1 | v"
    assert "xlsx" not in editor.panel.html
    editor.act("way", "0")
    assert "Each row is a node (private" in editor.panel.html
    editor.act("way", "0")
    assert "line 1 is a header" in editor.panel.html
    editor.text.value = "u | v\nu+e1 | v"  # the choice must not cost this table its first row
    assert "Private against" in editor.panel.html
    editor.act("nodes", "columns")
    assert "NOT private" in editor.panel.html
    assert editor.pictures()["Query table"]().startswith("<svg")
    assert not editor.banner.html
