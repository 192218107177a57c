"""Writes a random table in a random mixture of the forms that people and programs use."""

import csv
import io

import openpyxl

import robustpir as rp
from robustpir.core import Cell, Symbol, Term

SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
FORMS = ["pipes", "markdown", "csv", "quoted csv", "semicolons", "tabs", "spaces", "latex", "latex rows", "xlsx"]
NODE_NAMES = ["node {}", "Node {}", "Server {}", "DB{}", "Database {}", "server_{}", "S{}", "N{}", "W{}"]
SUBQUERY_NAMES = ["Subquery {}", "subquery {}", "Round {}", "Q{}", "q{}", "Query {}", "{}"]
UNKNOWN_NAMES = ["Party {}", "Serv. {}", "Сервер {}", "服务器{}", "toServer{}", "SN{}", "n={}", "Q_{}^{{[θ]}}"]
SPOILT_CELLS = ["#NAME?", "#REF!", "#WERT!", "Err:509", "20", "2.00E+01", r"\ef"]
TWISTS = ["unknown header", "spoilt row", "other column"]


def random_table(rng):
    """Each pad stands in two cells of its subquery at least, as it must if it is to be cancelled."""
    n, d = rng.randint(2, 6), rng.randint(1, 5)
    letter, indices = rng.choice("uuuvqsawxn"), rng.choice(["one", "one", "one", "two", "upper", "letters"])
    pads = [
        {
            "one": Symbol(letter, s),
            "two": Symbol(letter, 1 + s // 2, second=1 + s % 2),
            "upper": Symbol(letter, 1, upper=s),
            "letters": Symbol("uvwxyz"[s]),
        }[indices]
        for s in range(1, d + 1)
    ]
    unsent = {node for node in range(n) if rng.random() < 0.15}
    rows = [[None] * d for _ in range(n)]
    for s in range(d):
        sure = rng.sample([node for node in range(n) if node not in unsent] * 2 or [0, 1], 2)
        sure = sure if len(set(sure)) == 2 else [0, 1]
        for node in range(n):
            if node in sure or (node not in unsent and rng.random() < 0.8):
                terms = [Term(rng.choice([1, 1, 1, 1, 1, 2, -1]), pads[s])]
                if rng.random() < 0.4:
                    other = rng.choice([Symbol("e", rng.randint(1, 12)), rng.choice(pads)])
                    terms.append(Term(rng.choice([1, 1, 1, 2, -1]), other))
                rows[node][s] = Cell(terms)
    return rp.QueryTable(rows)


def speller(rng, form):
    """How one author writes a cell."""
    is_latex, style = form.startswith("latex"), rng.choice(["plain", "plain", "capitals", "subscripts", "braces"])
    font = rng.choice(["{}", r"\mathbf{{{}}}", r"\bm{{{}}}"]) if is_latex else "{}"
    plus = rng.choice(["+", "+", " + ", r" \oplus " if is_latex else "⊕"])
    minus = rng.choice(["-", " - ", "−"])
    unsent = rng.choice(["-", "-", "∅", "—", "---", r"$\emptyset$" if is_latex else "NA"])

    def name(symbol):
        letter = font.format(symbol.letter.upper() if style == "capitals" else symbol.letter)
        above = f"^{{{symbol.above}}}" if symbol.above else ""
        if style == "subscripts" and symbol.second is None:
            return letter + symbol.below.translate(SUBSCRIPTS) + above
        if symbol.below and (style == "braces" or is_latex or symbol.second):
            return f"{letter}_{{{symbol.below}}}{above}"
        return letter + symbol.below + above

    def spell(cell):
        if cell is None:
            return unsent
        text = cell.written(name, plus, minus)
        if len(cell) == 2 and cell[0].coefficient == cell[1].coefficient == 2:
            text = f"2({name(cell[0].symbol)}{plus}{name(cell[1].symbol)})"
        if is_latex:
            return rng.choice(
                ["${}$", "${}$", r"\({}\)", r"\textcolor{{red}}{{${}$}}", r"{{\color{{blue}}${}$}}"]
            ).format(text)
        return text

    return spell


def laid_out(rng, table, form):
    """The rows of text, and whether the first is a header. Nodes are columns only under a header that names them."""
    spell = speller(rng, form)
    rows = [[spell(cell) for cell in row] for row in table.rows()]
    nodes, subqueries = rng.choice(NODE_NAMES), rng.choice(SUBQUERY_NAMES)
    taken = {symbol.letter for symbol in table.symbols}
    if nodes[0].lower() in taken and nodes[1] == "{":  # a name that is also one of the pads is no name
        nodes = "node {}"
    if subqueries[0].lower() in taken and subqueries[1] == "{":
        subqueries = "subquery {}"
    order = list(range(1, table.n + 1))
    if rng.random() < 0.3:
        rows = [list(column) for column in zip(*rows, strict=True)]
        header, corner = [nodes.format(j) for j in order], rng.choice(["", "Round", "Subquery"])
        labels = rng.choice([None, [subqueries.format(s) for s in range(1, table.d + 1)]])
    else:
        numbered = [subqueries.format(s) for s in range(1, table.d + 1)]
        r_names = numbered if "v" in taken else [f"V{s}" for s in range(1, table.d + 1)]
        header = rng.choice([None, None, numbered, r_names, [str(s) for s in range(table.d)]])
        corner, labels = rng.choice(["", "Node", "Server"]), None
        if rng.random() < 0.6:
            if rng.random() < 0.2:
                rng.shuffle(order)
            labels = list(map(rng.choice([nodes, "{}"]).format, order))
            rows = [rows[j - 1] for j in order]
    if labels:
        rows = [[label, *row] for label, row in zip(labels, rows, strict=True)]
        header = header and [corner, *header]
    return [header, *rows] if header else rows, bool(header)


def twisted(rng, table, form, twist):
    """Rows under a header, with one thing in them that could mislead a reader."""
    spell = speller(rng, form)
    rows = [[spell(cell) for cell in row] for row in table.rows()]
    if twist == "other column":
        header, place = [f"Query {s}" for s in range(1, table.d + 1)], rng.randint(0, table.d)
        header.insert(place, rng.choice(["Stores", "Content", "W_j", "Response", "Decoded"]))
        for row in rows:
            row.insert(place, rng.choice(["a", "b", "a+b", "e1"]))
        return [["Node", *header], *([str(j), *row] for j, row in enumerate(rows, 1))]
    rows = [list(column) for column in zip(*rows, strict=True)]
    name = rng.choice(UNKNOWN_NAMES if twist == "unknown header" else ["DB{}", "Server {}"])
    header = [name.format(j) for j in range(1, table.n + 1)]
    if twist == "spoilt row":
        rows.insert(rng.randint(0, table.d), [rng.choice(SPOILT_CELLS)] * table.n)
    if rng.random() < 0.5:
        return [["", *header], *([str(s), *row] for s, row in enumerate(rows, 1))]
    return [header, *rows]


def written(rng, table, twist=None):
    """The content of a file."""
    form = rng.choice(FORMS)
    rows, has_header = (twisted(rng, table, form, twist), True) if twist else laid_out(rng, table, form)
    title = rng.choice([None, None, "Homework 3", "My scheme, second try"])
    caption = rng.choice([None, None, "Table 2: queries with u1 as the pad"])
    if form == "xlsx":
        book, content, margin = openpyxl.Workbook(), io.BytesIO(), [None] * rng.randint(0, 1)
        for row in [[title], *rows, [], [caption]]:
            book.active.append(
                margin + [int(cell) if cell and cell.isascii() and cell.isdigit() else cell for cell in row]
            )
        book.save(content)
        return content.getvalue()
    if form.startswith("latex"):
        lines = [
            " & ".join(row) + rng.choice([r" \\", r" \\ \hline", r"\\[2pt]", r" \\ \addlinespace"]) for row in rows
        ]
        if form == "latex":
            kind = rng.choice(["tabular", "array"])
            lines = [rf"\begin{{table}}\begin{{{kind}}}{{|c|c|}}\toprule", *lines, rf"\end{{{kind}}}\caption{{Mine}}"]
        if rng.random() < 0.3:
            lines = [r"\newcommand{\vv}[1]{\mathbf{#1}}", *(line.replace(r"\mathbf", r"\vv") for line in lines)]
    else:
        lines = [*filter(None, [title]), *plain_lines(rows, form, has_header), *(["", caption] if caption else [])]
    return rng.choice(["\n", "\r\n"]).join(lines).encode(rng.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16"]))


def plain_lines(rows, form, has_header):
    if form == "markdown":
        lines = ["| " + " | ".join(row) + " |" for row in rows]
        rule = "|" + "---|" * len(rows[0])
        return [lines[0], rule, *lines[1:]] if has_header else ["|" + " |" * len(rows[0]), rule, *lines]
    if form == "pipes":
        lines = [" | ".join(row) for row in rows]
        if has_header:  # right under a header, --- | --- is by definition Markdown's rule
            lines[1] = lines[1].replace("---", "-")
        return lines
    if form == "spaces":
        return ["  ".join(cell.ljust(22) for cell in row) for row in rows]
    text, quoting = io.StringIO(), csv.QUOTE_ALL if form == "quoted csv" else csv.QUOTE_MINIMAL
    csv.writer(text, delimiter={"semicolons": ";", "tabs": "\t"}.get(form, ","), quoting=quoting).writerows(rows)
    return text.getvalue().splitlines()
