import contextlib
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import paper
import robustpir as rp
from robustpir import QueryTable, TableError

EXPECTED = ["u1+e1 u1 2u1-e2", "- u2+e1 u2"]
FORMS = {
    "typed": "u1+e1 | -\nu1 | u2+e1\n2u1 - e2 | u2",
    "blank cell": "u1+e1 |\nu1 | u2+e1\n2*u1-e2 | u2\n\n",
    "aligned": "u1 + e1    -\nu1         u2 + e1\n2u1 - e2   u2",
    "single spaces": "u1+e1 ∅\nu1 u2+e1\n2u1-e2 u2",
    "labels and spaces": "node 1: u1+e1 -\nnode 2: u1 u2+e1\nnode 3: 2u1-e2 u2",
    "colon labels": "1: u1+e1, -\n2: u1, u2+e1\n3: 2u1-e2, u2",
    "unicode": "u₁\u00a0+ e₁\t—\r\n𝐮₁\tu₂+e₁\r\n2·u₁ − e₂\tu₂\r\n",
    "markdown": "## Mine\n\n| node | Q1 | Q2 |\n|:-|:-:|--|\n| 1 | `u1+e1` | |\n| 2 | **u1** | $u_2+e_1$ |\n| 3 | 2u1-e2 | u2 |",
    "markdown, no header": "| u1+e1 | - |\n|---|---|\n| u1 | u2+e1 |\n| 2u1-e2 | u2 |",
    "numbered header": "q1,q2\nu1+e1,\nu1,u2+e1\n2u1-e2,u2",
    "column letters": "A,B\nu1+e1,\nu1,u2+e1\n2u1-e2,u2",
    "plain numbers": "1;2\nu1+e1;\nu1;u2+e1\n2u1-e2;u2",
    "title": "My table, second try\n\nu1+e1 | -\nu1 | u2+e1\n2u1-e2 | u2",
    "spreadsheet": 'sep=;\r;Week 4;;;\r;;;;\r;Node;First;Second;\r;Server 1;"U1 + E1";;\r;Server 2;U1;U2+E1;\r;Server 3;2U1-E2;U2;\r;;;;',
    "sorted otherwise": "3,2u1-e2,u2\n1,u1+e1,\n2,u1,u2+e1",
    "lettered labels": "N1,u1+e1,-\nN2,u1,u2+e1\nN3,2u1-e2,u2",
    "latex rows": r"$\mathbf{u}_1+\mathbf{e}_{(f-1)\alpha + 1}$ & $\varnothing$ \\ {\bf u}_1 & u_2+e_1 \\[2pt] 2u_{1}-e_2 & u_2",
    "latex table": r"""\begin{table}\centering\begin{tabular}[t]{l|p{2cm}c} \toprule % three nodes
        Node & \multicolumn{2}{c}{Layer 1} \\ \cmidrule(lr){2-3}
        1 & \tikz[overlay]{\draw (0,0) node{Layer $1$};} $\bm{u}_1+\bm{e}_1$ & -- \\ \hline
        2 & $u_1$ & $\mathbf{u_{2}}+e_1$ \\
        3 & $2\,u_1-e_2$ & \(u_2\) \\ \bottomrule
        \end{tabular}\caption{A \& B}\end{table}""",
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_that_people_write(form):
    assert paper.columns(QueryTable.parse(FORMS[form])) == EXPECTED


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(encoding, tmp_path):
    (tmp_path / "t.csv").write_bytes("Übung;\r\nu1+e1;Ø\r\nu1;u2+e1\r\n2u1 – e2;u2\r\n".encode(encoding))
    assert paper.columns(QueryTable.load(tmp_path / "t.csv")) == EXPECTED


def test_a_stray_nul_is_not_taken_for_utf_16(tmp_path):
    (tmp_path / "t.txt").write_bytes(FORMS["typed"].replace("\n", "\0\n", 1).encode())
    assert paper.columns(QueryTable.load(tmp_path / "t.txt")) == EXPECTED


def test_the_papers_first_table_with_one_column():
    assert paper.columns(QueryTable.parse("u\nv + e_f\n-\n2u - e")) == ["u v+e1 - 2u-e1"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("just some words", "row 1, column 1"),
        ("u1 | u2\nu1 | u2+", "row 2, column 2.*must follow"),
        ("u1++e1 | u2\nu1 | u2", "row 1, column 1"),
        ("oops | u2\nu1 | u2", "row 1, column 1.*one letter"),
        ("e1 (direct)\nu\nu+e1", "row 1, column"),
        ("e1 | e2 | oops\nu|v\nu|v", "row 1, column 3"),
        ("1|u\n2|u+e1\nnode three|e1 !", "line 3, column 1"),
        ("u1 xor e1\nu1\nu1", "row 1, column 2.*'xor'"),
        ("ﷺ" * 200_000, "limit"),
        ("u1 | u2\nu1", "row 2, column 2.*missing"),
        ("u1 | u2\nu1 | u2+e0", "row 2, column 2.*count from 1"),
        ("u1 | u2\nu1 | 20", "row 2, column 2.*number alone"),
        ("u1,2.00E+01\nu1,u2", "row 1, column 2.*spreadsheet"),
        ("u1,#NAME?\nu1,u2", "row 1, column 2.*formula"),
        ("u1 | u2\nu₁² | u2", "row 2, column 1"),
        ("u1 | u2\nu1+е1 | u2", "row 2, column 1.*letters a to z"),
        ("u1 | u2\nu1 e1 | u2", r"row 2, column 1.*\+ or -"),
        ("u+e_f | v\nu | v+e2", "row 1, column 1.*which of the stripes"),
        ("0 | u\n1 | u+e1", "no node 0"),
        ("1 | u\n1 | u+e1", "node 1 has a row already"),
        ("1 | u\n3 | u+e1", "node 2 has no row"),
        ("1 | u\nnode two | u\n3 | u+e1", "line 2, column 1.*label"),
        ("u1 - u2 u3\nu1 u2 - u3", "minus or a cell"),
        ("u1 | __import__('os').getpid()\nu1 | u2", "row 1, column 2"),
        ("u1|" * 600_000, "limit"),
        ("u1\n" * 100_000, "limit"),
        ("u" * 5_000_000, "limit"),
        (r"\multicolumn{999999}{c}{u} & " * 999 + r"\\", "limit"),
    ],
    ids=lambda text: text[:30],
)
def test_faults_are_located_and_named(text, message):
    with pytest.raises(TableError, match=message):
        QueryTable.parse(text)


def test_a_workbook_is_named_as_such(tmp_path):
    (tmp_path / "t.xlsx").write_bytes(b"PK\x03\x04rest")
    with pytest.raises(TableError, match="save it as CSV"):
        QueryTable.load(tmp_path / "t.xlsx")


symbols = st.builds(rp.pad, st.none() | st.integers(0, 12), st.sampled_from("uvqsnfa")) | st.builds(
    rp.stripe, st.integers(1, 12)
)
terms = st.builds(lambda c, symbol: c * symbol, st.integers(-3, 300), symbols)
cells = st.none() | st.lists(terms, min_size=1, max_size=3).map(lambda parts: sum(parts[1:], parts[0]))


@settings(max_examples=300)
@given(st.data())
def test_what_is_written_reads_in_again_unchanged(data):
    layers = data.draw(st.lists(st.integers(1, 2), min_size=1, max_size=3))
    rows = data.draw(st.lists(st.lists(cells, min_size=sum(layers), max_size=sum(layers)), min_size=1, max_size=4))
    table = QueryTable(rows, layers)
    for text in (table.to_text(), table.to_csv(), table.to_latex()):
        again = QueryTable.parse(text)
        assert (again.columns, again.layers) == (table.columns, table.layers)
    assert not any(cell.startswith(tuple("=+-@")) for line in table.to_csv().splitlines() for cell in line.split(","))


def test_mangled_tables_raise_only_the_readers_own_error():
    rng, read = random.Random(0), 0
    pieces = [
        *"|,;&\t\n\r -+_{}$\\\"':#%0129uef∅₁²\0é",
        r"\\",
        r"\multicolumn{2}",
        r"\tikz",
        r"\begin{tabular}",
        "node ",
    ]
    for _ in range(5000):
        text = list(rng.choice(list(FORMS.values())))
        for _ in range(rng.randint(1, 6)):
            at = rng.randrange(len(text) + 1)
            text[at : at + rng.choice([0, 1, 1, 9])] = rng.choices(pieces, k=rng.randint(0, 2))
        with contextlib.suppress(TableError):
            table = QueryTable.parse("".join(text))
            assert QueryTable.parse(table.to_text()) == table
            read += 1
    assert 200 < read < 4800


@pytest.mark.parametrize("form", ["text", "csv", "latex", "svg"])
def test_each_form_is_written_to_a_path(form, tmp_path):
    write = getattr(rp.example(2).table(down={1}), f"to_{form}")
    assert write(tmp_path / "table") == write() == (tmp_path / "table").read_text(encoding="utf-8")
