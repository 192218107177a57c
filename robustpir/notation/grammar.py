"""One cell as people write it. Nothing is evaluated: a cell is matched term by term."""

import re
import reprlib
from functools import lru_cache
from typing import NamedTuple

from ..core import Cell, Symbol, TableError, Term
from .normalize import undressed

LONGEST_CELL = 4000

_ABOVE = r" ?\^ ?(?:\{[^{}]*\}|\([0-9]+\))"
_BELOW = r" ?_? ?(?:\{[^{}]*\}|[0-9]{1,9})| ?_ ?[^\W\d_]|(?<=[eE])[fF]"
_FACTOR = re.compile(r" ?(?P<sign>[-+⊕]?) ?(?:(?P<size>[0-9]{1,10}) ?\*? ?)?")
_SYMBOL = re.compile(rf"(?P<letter>[a-zA-Z])(?P<early>{_ABOVE})?(?P<below>{_BELOW})?(?(early)|(?P<above>{_ABOVE})?) ?")
_BRACKET = re.compile(r"\(((?:[^(){}]|\{[^{}]*\})+)\) ?")
_PAD_INDEX = re.compile(r"(?:([0-9]{1,9})(?:,([0-9]{1,9}))?)?")
_STRIPE_INDEX = re.compile(r"(?:[fθ],|\([fθ]-1\)α\+)?([0-9]{1,9})|[fθ]?")  # f and θ are the wanted file
_NOT_SENT = re.compile(r"-{0,3}|∅")
MISSING = ("NA", "NaN", "nan", "None", "<NA>")
"""What R and pandas write for an empty cell."""
SPREADSHEET_ERROR = re.compile(r"#[^\s#]{2,20} ?[?!]|#N/?[ADV]|#{3,}|Err: ?[0-9]+", re.IGNORECASE)
"""What Excel and Calc show, in any language, for a formula that fails."""


class Use(NamedTuple):
    """A term, with what its spelling adds."""

    term: Term
    font: str = ""
    is_capital: bool = False
    subscript: str = ""


def parse_cell(written: str) -> Cell | None:
    r"""
    >>> parse_cell("2U₁ − e_f"), parse_cell(r"2(u_{1,2} \oplus e_\theta)"), parse_cell("∅")
    (2u1-e1, 2u_{1,2}+2e1, None)
    """
    return _parsed(written)[0]


def uses_in(written: str) -> tuple[Use, ...]:
    """The terms of a cell, as they were spelt."""
    return _parsed(written)[1]


@lru_cache(maxsize=2**16)
def _parsed(written: str) -> tuple[Cell | None, tuple[Use, ...]]:
    if len(written) > LONGEST_CELL:
        raise TableError(f"a cell has at most {LONGEST_CELL:,} characters, not {len(written):,}: check the separators")
    text, fonts = undressed(written)
    if _NOT_SENT.fullmatch(text) or text in MISSING:
        return None, ()
    try:
        uses = tuple(_sum(text, fonts))
    except TableError as error:
        raise TableError(f"cannot read {reprlib.repr(written.strip())}: {error}") from None
    return Cell(use.term for use in uses), uses


def _sum(text: str, fonts: tuple[str, ...]) -> list[Use]:
    uses: list[Use] = []
    position = 0
    while position < len(text):
        factor = _FACTOR.match(text, position)
        assert factor  # all of its parts are optional
        match = _SYMBOL.match(text, factor.end()) or _BRACKET.match(text, factor.end())
        if not match or (uses and not factor["sign"]):
            raise TableError(_cause(text.lower(), text[position:].lower()))
        coefficient = int(factor["size"] or 1) * (-1 if factor["sign"] == "-" else 1)
        if match.re is _BRACKET:
            uses += [_times(coefficient, use) for use in _sum(match[1], fonts[match.start(1) :])]
        else:
            uses.append(_use(coefficient, match, fonts[match.start()]))
        position = match.end()
    return uses


def _times(factor: int, use: Use) -> Use:
    coefficient, symbol = use.term
    if abs(factor) > 1 and abs(coefficient) > 1:
        raise TableError(f"{factor}·{coefficient} depends on the field: multiply out the bracket yourself")
    return use._replace(term=Term(factor * coefficient, symbol))


def _use(coefficient: int, match: re.Match[str], font: str) -> Use:
    letter = match["letter"].lower()
    below, above = _bare(match["below"]), _bare(match["early"] or match["above"])
    if letter == "e":
        symbol = _stripe(below, above)
    else:
        symbol = _pad(letter, below, above)
        if re.search(r"\b0[0-9]", below + above):
            font = f"{font} zero-padded".strip()
    return Use(Term(coefficient, symbol), font, match["letter"].isupper(), below)


def _bare(index: str | None) -> str:
    """An index without its marks. A space between digits stays, so that 1 2 is not taken for 12."""
    return re.sub(r"(?<![0-9]) | (?![0-9])", "", (index or "").lower().strip(" _^{}"))


def _stripe(below: str, above: str) -> Symbol:
    index = _STRIPE_INDEX.fullmatch(below)
    if not index:
        raise TableError(f"the subscript {below!r} is not understood: a stripe is e1, e2, …, or e_f for the whole file")
    if above:
        raise TableError(f"the superscript {above!r} is not understood: a stripe of the wanted file is e1, e2, …")
    if index[1] and int(index[1]) == 0:
        raise TableError(
            "stripes count from 1: if e0 means zero, leave it out, and if it is the first stripe, write e1"
        )
    return Symbol("e", int(index[1] or 1))


def _pad(letter: str, below: str, above: str) -> Symbol:
    index = _PAD_INDEX.fullmatch(below)
    if not index:
        raise TableError(f"the subscript {below!r} is not understood: a pad has one number or two, as in u_{{1,2}}")
    if above and not re.fullmatch(r"\([0-9]{1,9}\)", above):
        raise TableError(f"the superscript {above!r} is not understood: an index there has brackets, as in u^{{(2)}}")
    number, second, upper = (int(digits) if digits else None for digits in (index[1], index[2], above.strip("()")))
    return Symbol(letter, number, second=second, upper=upper)


def _cause(text: str, rest: str) -> str:
    if SPREADSHEET_ERROR.fullmatch(text):
        return "a spreadsheet took the cell for a formula; put ' before a cell that starts with - or +"
    if re.fullmatch(r"[0-9.,]+(e\+[0-9]+)?", text):
        return "a number alone is no query. Write - for 'not sent', and 2*e1 for 2e1, which a spreadsheet turns into 20"
    if macro := re.search(r"\\[a-z]+", rest):
        return f"the macro {macro[0]} is not understood: write the cell as a sum such as u_3+e_1"
    if odd := re.search(r"[^a-z0-9_+⊕*\s{}-]", rest):
        return f"{odd[0]!r} has no meaning here: a cell is a sum such as u3+e1 or 2u1-e2, with letters a to z"
    if re.search(r"[a-z]{2}", text):
        return "a name is one letter and a number, such as u3 or e1, and terms are joined by + or -"
    if rest.strip() in ("+", "-", "⊕"):
        return f"a term such as e1 must follow the last {rest.strip()}"
    return f"at {reprlib.repr(rest)} there should be + or - and then a term, such as +e1 or -2u1"
