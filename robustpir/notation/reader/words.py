"""What a piece of text is, taken alone: a query, a name for a row or a column, or prose."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from ...core import Symbol, TableError
from ..grammar import LONGEST_CELL, SPREADSHEET_ERROR, Use, parse_cell, uses_in
from ..normalize import undressed

_NODE = "node|server|srv|database|db|replica|worker|machine|disk|host|peer|site|knoten|serveur|servidor|nodo|nœud"
_KINDS = {
    "node": _NODE,
    "subquery": r"sub[ -]?quer(?:y|ie)|sq|round|iteration|step",
    "layer": "layer",
    "query": r"quer(?:y|ie)",  # to one node, or to all of them in one round
    "number": "row|column|col",
}
KIND_WORD = "|".join(_KINDS.values())
_NUMBER = re.compile(r"[#(\[, ]{0,2}([0-9]{1,6})(?:[.,]0+|[.:)]|,?\])?")
_NAME = re.compile(
    rf"(?:quer(?:y|ies) (?:sent )?(?:to|for|of) |storage )?(?P<word>{KIND_WORD})"
    r"(?:[ #.-]{0,3}(?:[a-z] ?)?(?P<number>[0-9]{1,6})(?:[.,]0+)?| (?:[a-z]|[ivx]+))[.:)]?(?: ?\([^()]*\))?"
)
_TERM = re.compile(r"\b[ue]_?\{?[0-9]|\b[0-9]*[uve](?:_\{?\w+\}?)? ?[+⊕]|[+⊕] ?[0-9]*[uve](?![a-z])|\be_")
_ORDINAL = re.compile(r"(?:the )?(?:first|second|third|(?:four|fif|six|seven|eigh|nin|ten)th|[0-9]+ ?(?:st|nd|rd|th))")
_QUERY = re.compile(rf"(?:\w+ )?(?:{_KINDS['subquery']}|{_KINDS['query']}|layer)s?(?: \w|\W*[0-9(].*)?|q(?![a-z]).*")


class Name(NamedTuple):
    """`kind` is node, subquery, layer, query, or number if the name does not say what it counts."""

    kind: str
    number: int | None


@lru_cache(maxsize=2**16)
def is_query(text: str) -> bool:
    try:
        return parse_cell(text) is not None
    except TableError:
        return False


@lru_cache(maxsize=2**16)
def is_cell(text: str) -> bool:
    """Whether this is a query, or a mark for "not sent"."""
    try:
        return parse_cell(text) is not None or bool(undressed(text).text)
    except TableError:
        return False


@lru_cache(maxsize=2**16)
def listed_in(text: str) -> tuple[str, ...]:
    """The queries in a cell such as "a_1, b_1", or else the text alone. A cell 0 asks for nothing."""
    if text and len(text) <= LONGEST_CELL and not is_cell(text):
        parts = tuple(re.split(r"(?<!\\),(?![^{}]*\})", text))
        if all(map(is_query, parts)):
            return parts
    return ("",) if is_zero(text) else (text,)


def holds_cells(text: str) -> bool:
    return is_cell(listed_in(text)[0])


def is_zero(text: str) -> bool:
    return len(text) < 200 and undressed(text).text == "0"


def fault_in(text: str) -> str | None:
    """Why this is no cell, if it is none."""
    try:
        parse_cell(text)
    except TableError as error:
        return str(error)
    return None


def lone_pad(text: str) -> Symbol | None:
    """The pad, if the text is one pad and no more. Such a text, V1 say, may be a name instead."""
    cell = parse_cell(text) if is_query(text) else None
    if cell and len(cell) == 1 and cell[0].coefficient == 1 and cell[0].symbol.is_pad:
        return cell[0].symbol
    return None


def bare(text: str) -> str:
    """The words of a short text, in lower case and without dress."""
    return _visible(text).lower()


@lru_cache(maxsize=2**16)
def _visible(text: str) -> str:
    r"""Macros are dropped, but for one that spells a node's name, as \server{1} does."""
    plain = re.sub(rf"(?i)\\({_NODE})(?![a-z])", r" \1", undressed(text[:200]).text)
    return " ".join(re.sub(r"\\\\|\\[a-zA-Z]+|[_{}]", " ", plain).split())


@lru_cache(maxsize=2**16)
def name_in(text: str) -> Name | None:
    """
    >>> name_in("Server 3:"), name_in("3"), name_in("u3")
    (Name(kind='node', number=3), Name(kind='number', number=3), None)
    """
    if len(text) > 200 or has_term(text):
        return None
    if match := _NUMBER.fullmatch(undressed(text).text):
        return Name("number", int(match[1]))
    if match := _NAME.fullmatch(bare(text)):
        return Name(kind_of_word(match["word"]), int(match["number"]) if match["number"] else None)
    return None


@lru_cache(maxsize=2**16)
def kind_of_word(text: str) -> str:
    """What a caption such as "Servers" or "Node / Round" says that the rows count, if anything."""
    for kind, words in _KINDS.items():
        if re.fullmatch(
            rf"(?:{words})s?(?: ?(?:#|no\.?|id|number|index|[ijn])| ?[/\\].*| (?:{KIND_WORD})s?)?", bare(text)
        ):
            return kind
    return ""


def names_a_node(text: str) -> bool:
    name = name_in(text)
    return name is not None and name.kind == "node"


def names_a_query(text: str) -> bool:
    """Such as Round 2, Queries, Repair query or Q_j."""
    name = name_in(text)
    if (name.kind if name else kind_of_word(text)) in ("subquery", "layer", "query"):
        return True
    return bool(_QUERY.fullmatch(bare(text)))


def is_ordinal(text: str) -> bool:
    return bool(_ORDINAL.fullmatch(bare(text)))


def is_number(text: str) -> bool:
    """Such as 3 or [,3]; or 2.00E+01, which is what a spreadsheet makes of 2e1."""
    name = name_in(text)
    if name and name.kind == "number" and not has_word(text):
        return True
    return bool(re.fullmatch(r"-?[0-9][0-9.,]*(?:E\+[0-9]+)?", text))


def series(text: str) -> str:
    """What the headings of one series share: all but their numbers."""
    return re.sub("[0-9]+", "0", bare(text))


def numbers_of(cells: Sequence[str]) -> list[int] | None:
    """The number in which alone these headings differ, if there is one."""
    if not cells or len(set(map(series, cells))) > 1:
        return None
    places = list(zip(*(map(int, re.findall("[0-9]+", bare(cell))) for cell in cells), strict=True))
    varying = [numbers for numbers in places if len(set(numbers)) > 1] or places[:1]
    return list(varying[0]) if len(varying) == 1 else None


def counts_up(cells: Sequence[str]) -> bool:
    r"""Whether these are headings that count from 0 or 1. Symbols need a capital or an =, which sets them apart from
    terms in the author's own notation.

    >>> counts_up(["n=1", "n=2"]), counts_up(["Q_1^{[θ]}", "Q_2^{[θ]}"]), counts_up([r"\be_1", r"\be_2"])
    (True, True, False)
    """
    numbers = set(numbers_of(cells) or ())
    if not numbers or min(numbers) > 1 or max(numbers) - min(numbers) >= len(numbers):
        return False
    first = cells[0]
    if name_in(first) or lone_pad(first) or is_prose([first]):
        return True
    return not has_term(first) and bool(re.fullmatch(r"[^+⊕]*(?:\b[A-DF-TV-Z]|[a-z] ?=)[^+⊕]*", _visible(first)))


def mentions_a_node(text: str) -> bool:
    return bool(re.search(rf"\b(?:{_NODE})(?![a-z])", bare(text)))


def speaks_of_nodes(sentence: str) -> bool:
    return bool(re.search(rf"\b(?:{_NODE})s?\b", sentence, re.IGNORECASE))


def lists_nodes(text: str, count: int) -> bool:
    """Whether a line is no more than the names of `count` nodes, as in "# Server 1   Server 2"."""
    words = re.findall(r"[^\W\d_]+", text.lower())
    nodes = [word for word in words if re.fullmatch(_NODE, word)]
    return len(nodes) == count and sum(len(word) > 2 for word in words if word not in nodes) <= 1 and "and" not in words


@lru_cache(maxsize=2**16)
def has_term(text: str) -> bool:
    """Whether some of this was meant as a query, however it is spelt. Such a text is never taken for prose."""
    if any(map(is_query, [text, *text.splitlines()])) or SPREADSHEET_ERROR.fullmatch(text):
        return True
    plain = undressed(text[:LONGEST_CELL]).text.lower()
    return bool(_TERM.search(plain) or ("\\" in plain and re.search(r"(?<![\w\\])[uv](?![a-z])", plain)))


def uses_among(cells: Iterable[str]) -> list[Use]:
    """The terms of all the queries in these cells."""
    return [use for cell in set(cells) for part in listed_in(cell) if is_query(part) for use in uses_in(part)]


def symbols_in(cells: Iterable[str]) -> set[Symbol]:
    return {use.term.symbol for use in uses_among(cells)}


def uses_a_letter_of(text: str, cells: Iterable[str]) -> bool:
    """Whether a text without words begins with a symbol, such as a_1, whose letter the queries in `cells` have too."""
    letters = {symbol.letter for symbol in symbols_in(cells)}
    words = bare(text).replace(" and ", " ")
    return not has_word(words) and not letters.isdisjoint(re.findall(r"^[\W0-9]*([a-z]) ?[0-9]", words))


def has_unknown_macro(text: str) -> bool:
    """Whether this is a macro that is not understood, with no word beside it. It may stand for any query."""
    return (
        "\\" in text
        and bool(re.search(r"\\[a-zA-Z]", undressed(text[:200]).text))
        and not (has_word(text) or name_in(text))
    )


def has_word(text: str) -> bool:
    return bool(re.search(r"[^\W\d_]{3}", bare(text)))


def is_prose(cells: Sequence[str]) -> bool:
    """Words, and nothing that a node could be sent."""
    return any(map(has_word, cells)) and not any(is_cell(cell) or has_term(cell) for cell in cells)


def is_caption(text: str) -> bool:
    return bool(re.match(r"(?:table|tab\.|figure|fig\.|caption|notes?|source)(?![a-z])|: \w", bare(text).lstrip("*")))
