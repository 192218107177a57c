"""Tables in the styles of published papers. The expected values were worked out by hand."""

from fractions import Fraction

import pytest

import paper
import robustpir as rp
from robustpir import QueryTable, TableError
from robustpir.formats.scheme_file import SchemeFileError
from robustpir.notation.files import no_stripe_warning

HIDDEN = 'files = "xy"\nhide = "permute"\norder = "shuffled"'


def scheme(table, settings='files = "xy"'):
    return rp.parse_scheme(f"code = 'replication(2)'\n{settings}\ntable = '''\n{table}\n'''")


def verdict(scheme):
    report = rp.audit(scheme)
    return report.private, report.decodable, report.cpop


@pytest.mark.parametrize(
    "text",
    [
        "u, v | w\nu+e1 | w+e2",
        "node 1 | u,v | w\nnode 2 | u+e1 | w+e2",
        "DB1\tDB2\nu, v\tu+e1\nw\tw+e2",
        'DB1,DB2\n"u, v",u+e1\nw,w+e2',
        "DB1;DB2\nu, v;u+e1\nw;w+e2",
        r"Server 1 & Server 2 \\ $u,\, v$ & $u+e_{f,1}$ \\ $w$ & $w+e_2$ \\",
    ],
)
def test_several_queries_in_a_cell_become_subqueries(text):
    table = QueryTable.parse(text)
    assert paper.columns(table) == ["u u+e1", "v -", "w w+e2"]
    assert "holds several queries" in str(table.reading)


def test_several_queries_in_a_cell_stay_in_their_layer():
    table = QueryTable.parse(" | layer 1 | layer 2\n1 | u, v | w\n2 | u+e1, v+e2 | w")
    assert table.layers == (range(1, 3), range(3, 4))


def test_a_comma_that_can_be_the_separator_is_the_separator():
    assert paper.columns(QueryTable.parse("Round 1:\tu, u+e1\nRound 2:\tv+e2, v")) == ["u u+e1", "v+e2 v"]


def test_sun_and_jafars_table_with_lists():
    lists = scheme("DB1 | DB2\nx1, y1 | x2, y2\nx3+y2 | x4+y1", HIDDEN)
    assert verdict(lists) == (True, True, Fraction(6, 4))


SUMS = "x1 | x2\ny1 | y2\nx3+y2 | x4+y1"


@pytest.mark.parametrize("header", ["", "header = true"])
def test_a_row_of_queries_counts_even_if_a_header_is_chosen(header):
    """Node 1 is asked twice for a stripe of the wanted file, and never twice for another."""
    report = rp.audit(scheme(f"DB1 | DB2\nx1, x3 | x2, x4\n{SUMS}", f"{HIDDEN}\n{header}"))
    assert (report.private, report.bits, report.cpop) == (False, 1, Fraction(10, 4))


@pytest.mark.parametrize("header", ["", "header = true"])
@pytest.mark.parametrize("row", ["x_1 / x_3 | x_2 / x_4", "x_1 and x_3 | x_2 and x_4", "x1 x3 | x2 x4"])
def test_a_faulty_row_of_queries_is_never_a_header(row, header):
    with pytest.raises(SchemeFileError, match="cannot read") as refusal:
        scheme(f"DB1 | DB2\n{row}\n{SUMS}", f"{HIDDEN}\n{header}")
    assert "header" not in str(refusal.value)


@pytest.mark.parametrize("row", ["W_1, W_2 | W_1, W_2", "Q(u_1) | Q(u_1,e_1)"])
def test_a_header_of_other_symbols_can_be_chosen(row):
    assert paper.columns(QueryTable.parse(f"DB1 | DB2\n{row}\nu1 | u1+e1", header=True)) == ["u1 u1+e1"]


@pytest.mark.parametrize(
    "table",
    [
        "Chance | Server 1 | Server 2\n1/2 | x1 | -\n1/2 | x1+y1 | y1",
        "Option | DB1 | DB2 | Prob.\n1 | x1 | 0 | 0.5\n2 | x1+y1 | y1 | ½",
        "Probability | | DB2 | DB1\n1/2 | Case 1 | - | x1\n1/2 | Case 2 | y1 | x1+y1",
        r"Probability & $Q_1$ & $Q_2$ \\ $\frac{1}{2}$ & $x_1$ & $\emptyset$ \\ $\tfrac12$ & $x_1+y_1$ & $y_1$ \\",
    ],
)
def test_a_column_of_chances_gives_tables_to_draw_among(table):
    half = Fraction(1, 2)
    draws = scheme(table).draws
    assert [(paper.columns(draw.table), draw.chance) for draw in draws] == [(["x1 -"], half), (["x1+y1 y1"], half)]
    with pytest.raises(TableError, match="put this text in a scheme file"):
        QueryTable.parse(table)


def test_a_draw_among_rows_is_judged_as_a_draw():
    """Each node sees nothing, x1, y1 or x1+y1, all with one chance. Half of the rows download two answers."""
    table = "Chance | DB1 | DB2\n1/4 | y1 | x1+y1\n1/4 | x1 | -\n1/4 | x1+y1 | y1\n1/4 | - | x1"
    for settings in ('files = "xy"', 'files = "xy"\nomit = "chance"'):
        assert verdict(scheme(table, settings)) == (True, True, Fraction(3, 2))


def test_a_probability_beside_a_node_is_no_draw():
    table = QueryTable.parse("Node | Probability | Query\n1 | 0.5 | u\n2 | 0.5 | u+e1", omit="probability")
    assert paper.columns(table) == ["u u+e1"]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Chance | DB1 | DB2\n1/2 | x1 | -\n1/4 | - | x1", "line 3, .*add up to 3/4"),
        ("Chance | DB1 | DB2\n1/2 | x1 | -\n1-p | - | x1", "line 3, .*must be a fraction"),
        ("Chance | DB1 | DB2\n1 | x1 | -\n | - | x1", "each row needs one chance"),
        (" | DB1 | DB2\nCase 1 | x1 | -\nCase 2 | - | x1", r"options.*\[\[tables\]\]"),
        ("Option | DB1 | DB2\n1 | x1 | -\n2 | - | x1", r"options.*\[\[tables\]\]"),
        (" | Option A | Option B\nDB1 | x1 | -\nDB2 | - | x1", r"options.*\[\[tables\]\]"),
        (" | 1 | 2\nDB1 | x1 | -\nDB2 | - | x1\nProbability | 1/2 | 1/2", r"options.*\[\[tables\]\]"),
        ("Want file 1 | Want file 2\nx1 | y1\n- | -", r"options.*\[\[tables\]\]"),
        ("x_0 | y_1\nx_1 | y_1", "x0 is no stripe.*if it means zero.*if it is the first stripe"),
        ("u\nu+e_0", "if e0 means zero.*if it is the first stripe"),
        ("W_{3,1} | W_{1,1}\nW_{1,2} | -", r"w_\{3,1\} is no stripe: write its file, 1 to 2"),
    ],
)
def test_a_refusal_says_what_to_write(table, message):
    with pytest.raises(SchemeFileError, match=message):
        scheme(table)


def test_one_option_can_be_kept_and_a_title_is_no_option():
    assert scheme(" | DB1 | DB2\nCase 1 | x1 | -\nCase 2 | - | x1", 'omit = "case 2"').fixed.d == 1
    assert paper.columns(QueryTable.parse("Case 1\nu\nu+e1")) == ["u u+e1"]


@pytest.mark.parametrize("form", ["W_{{{},{}}}", "W_{}({})", r"$\mathbf{{W}}_{{{}}}({})$", "z_{{{},{}}}"])
def test_a_file_and_a_stripe_as_two_indices(form, tmp_path):
    w = form.format
    indexed = scheme(
        f"{w(2, 1)} | {w(1, 1)} | {w(1, 2)}+{w(2, 2)}\n{w(2, 2)} | {w(1, 3)} | {w(1, 4)}+{w(2, 1)}", HIDDEN
    )
    assert paper.columns(indexed.table()) == ["y1 y2", "x1 x3", "x2+y2 x4+y1"]
    assert verdict(indexed) == (True, True, Fraction(3, 2))
    assert "is stripe 2 of file 1" in str(indexed.reading)
    assert rp.load_scheme(rp.save_scheme(indexed, tmp_path / "s.toml")).table() == indexed.table()


def test_two_indices_are_a_pad_beside_the_letters_of_files():
    assert verdict(scheme("w_{1,1}\nw_{1,1}+x1")) == (True, True, 2)


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("u | 0\nu+e1 | v", ["u u+e1", "- v"]),
        ("0 | v1\nu | u+e1", ["- u", "v1 u+e1"]),
        ("1 | 0 | u\n2 | 0 | u\n3 | v | u+e1", ["- - v", "u u u+e1"]),
        (r"DB1 & DB2 \\ $0$ & $a_1$ \\ $b_1$ & $\mathbf{0}$ \\", ["- a1", "b1 -"]),
        (",0,1\n0,u,0\n1,u+e1,v", ["u u+e1", "- v"]),
    ],
)
def test_a_zero_is_not_sent(text, columns):
    table = QueryTable.parse(text)
    assert (paper.columns(table), "0 is a cell that is not sent" in table.reading.notes) == (columns, True)


@pytest.mark.parametrize(
    "text",
    [
        r"\begin{longtable}[]{@{}ll@{}} \toprule() Q1 & Q2 \\ \midrule() \endhead u & v \\ u+e1 & v \\ \bottomrule()",
        r"\[ Q = \begin{bmatrix} u & v \\ u+e_1 & v \end{bmatrix} \]",
        r"\begin{pmatrix} {\bf u} & v \\ {\bf u}+e_1 & v \end{pmatrix}",
        r"$G = \begin{bmatrix} 1 & 1 \end{bmatrix}$ \begin{tabular}{cc} u & v \\ u+e_1 & v \end{tabular}",
    ],
)
def test_pandocs_rules_and_matrices(text):
    assert paper.columns(QueryTable.parse(text, nodes="rows")) == ["u u+e1", "v v"]


@pytest.mark.parametrize(
    ("text", "files"), [("a_3+b_2\na_4+b_1", "ab"), ("W_1(1)+W_3(1)\nW_3(1)", "abc"), ("u\nu+v", None)]
)
def test_a_table_without_stripes_suggests_the_letters_of_files(text, files):
    warning = no_stripe_warning(QueryTable.parse(text))
    assert f'files = "{files}"' in warning if files else "files" not in warning


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("narrow = True", "write true in small letters"),
        ("labels = FALSE", "write false in small letters"),
        ('narrow = "True"', "true or false, without quotes"),
        ('header = "true"', "true or false, without quotes"),
    ],
)
def test_true_is_written_as_toml_wants_it(line, advice):
    with pytest.raises(SchemeFileError, match=advice):
        scheme("u\nu+e1", line)
