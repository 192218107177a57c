"""One cell as people write it. Nothing is evaluated: a cell is matched term by term."""

import re
import reprlib
import unicodedata
from functools import lru_cache

from .cell import Cell, Symbol, TableError, Term

LONGEST_CELL = 4000

_PLAIN = str.maketrans(
    dict.fromkeys("‐‑‒–—―−₋﹣─", "-")
    | dict.fromkeys("Øø⌀", "∅")
    | dict.fromkeys("·⋅×∙", "*")
    | dict.fromkeys("│┃¦", "|")
    | dict.fromkeys("“”„", '"')
    | dict.fromkeys("\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad\x1a\0", "")
    | {digit: f"^{value}" for value, digit in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}  # or u₁² would become u12
)
_DRESSING = [
    (re.compile(pattern), plain)
    for pattern, plain in [
        (r"\\(?:varnothing|emptyset|o)(?![a-z])", "∅"),
        (r"\\(?:cdot|times)(?![a-z])", "*"),
        (r"_\{ ?\(f ?- ?1\) ?(?:\\alpha|α) ?\+ ?(\d+) ?\}", r"_\1"),  # the paper's long name for a stripe
        (r"\\_", "_"),
        (
            r"\\(?:math(?:bf|rm|it|sf)|text(?:bf|rm|it)?|boldsymbol|bm|bf|vec|quad)(?![a-z])|\\[ ,;!()]|[${}~`]|\*\*",
            " ",
        ),
        (r"\s+", " "),
    ]
]
_TERM = re.compile(r" ?([+-]?) ?(?:([0-9]{1,10}) ?\*? ?)?([a-z])(?: ?_? ?([0-9]{1,9}|f))? ?")
_NOT_SENT = re.compile(r"-{0,3}|∅")


def plain(text: str) -> str:
    """Lower case, with subscripts as digits and every kind of dash and space as its ASCII kin."""
    return unicodedata.normalize("NFKC", text.translate(_PLAIN)).lower()


def undressed(text: str) -> str:
    """A cell's plain text without LaTeX, Markdown or a spreadsheet's marks for "this is text"."""
    text = text.strip().removeprefix("'")
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    for pattern, replacement in _DRESSING:
        text = pattern.sub(replacement, text)
    return text.strip()


@lru_cache(maxsize=2**16)
def parse_cell(written: str) -> Cell | None:
    """
    >>> parse_cell("2U₁ − e_f"), parse_cell("∅")
    (2u1-e1, None)
    """
    if len(written) > LONGEST_CELL:
        raise TableError(f"a cell has at most {LONGEST_CELL:,} characters, not {len(written):,}: check the separators")
    text = undressed(plain(written))
    if _NOT_SENT.fullmatch(text):
        return None
    terms: list[Term] = []
    position = 0
    while position < len(text):
        match = _TERM.match(text, position)
        if not match or (terms and not match[1]) or (match[4] == "f" and match[3] != "e"):
            raise TableError(f"cannot read {reprlib.repr(written.strip())}: {_cause(text, text[position:])}")
        sign, coefficient, letter, index = match.groups()
        number = int(index) if index not in (None, "f") else 1 if letter == "e" else None
        if letter == "e" and number == 0:
            raise TableError(f"there is no stripe 0 in {text!r}: stripes count from 1, so the first is e1")
        terms.append(Term(int(sign + (coefficient or "1")), Symbol(letter, number)))
        position = match.end()
    return Cell(terms)


def _cause(text: str, rest: str) -> str:
    if text.startswith("#"):
        return "a spreadsheet took the cell for a formula; put ' before a cell that starts with - or +"
    if re.fullmatch(r"[0-9.,]+(e\+[0-9]+)?", text):
        return "a number alone is no query. Write - for 'not sent', and 2*e1 for 2e1, which a spreadsheet turns into 20"
    if odd := re.search(r"[^a-z0-9_+*\s-]", rest):
        return f"{odd[0]!r} has no meaning in a cell, which is a sum such as u3+e1 or 2u1-e2, with letters a to z"
    if re.search(r"[a-z]{2}", text):
        return "a name is one letter and a number, such as u3 or e1, and terms are joined by + or -"
    if rest.strip() in ("+", "-"):
        return f"a term such as e1 must follow the last {rest.strip()}"
    return f"at {reprlib.repr(rest)} there should be + or - and then a term, such as +e1 or -2u1"
