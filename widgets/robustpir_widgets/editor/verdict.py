"""What the scheme editor says of a scheme, or of a mistake in it."""

from collections import Counter
from collections.abc import Iterable

from markupsafe import Markup

import robustpir as rp
from robustpir.display import drawing
from robustpir.display.markup import join, sentence, tag
from robustpir.toolkit import (
    AmbiguousTableError,
    SchemeFileError,
    Symbol,
    bits_of_choice,
    counted,
    parse_cell,
    table_as_meant,
)

from .. import parts

MOST_DRAWS = 12
MOST_NAMES = 6
LONGEST_LINE = 160
OTHER_FILES = {True: "hidden from the client", False: "not hidden from the client", None: "not proved hidden"}


def verdict(scheme: rp.TableScheme, report: rp.Report) -> Markup:
    """The verdicts first, for they must be in sight while one types. Then what they rest on."""
    sentences = [sentence(good, text) for good, text in report.verdicts()]
    if report.private is None:
        sentences[0] = tag("p.doubt", "? ", report.verdicts()[0][1])
    return tag(
        "div.report",
        sentence(False, report.no_stripe) if report.no_stripe else "",
        sentences,
        _facts(scheme, report),
        _letters(scheme),
        _draws(scheme, report) if scheme.secret.choice else report.marked_table(),
        tag("p.faint", str(report.reading)) if report.reading else "",
    )


def refusal(text: str) -> Markup:
    return sentence(False, text, "report", role="status")


def question(error: AmbiguousTableError) -> Markup:
    """A button for each way in which a bare table can be read."""
    meanings = [way.meaning[0].upper() + way.meaning[1:] for way in error.ways]
    buttons = [parts.button(meaning, f"way {index}") for index, meaning in enumerate(meanings)]
    return join(refusal(f"No verdict yet: {error.doubt}. Which is meant?"), parts.bar(buttons))


def mistake(error: ValueError, text: str) -> Markup:
    """An error in a scheme file, with the line that it is about."""
    if isinstance(error, AmbiguousTableError):
        ways = [f"{_as_keys(way.choices.items())} if {way.meaning}" for way in error.ways]
        return refusal(f"No verdict yet: {error.doubt}. Above the table, write {'; or '.join(ways)}.")
    message, lines = refusal(str(error)), text.split("\n")
    if not isinstance(error, SchemeFileError) or not error.line or error.line > len(lines):
        return message
    button = tag("button.button", f"Go to line {error.line}", type="button", data_line=error.line)
    return join(message, parts.bar(button, tag("code.content", lines[error.line - 1][:LONGEST_LINE])))


def _as_keys(choices: Iterable[tuple[str, object]]) -> str:
    said = [f'{key} = "{v}"' if isinstance(v, str) else f"{key} = {str(v).lower()}" for key, v in choices]
    return " and ".join(said)


def _facts(scheme: rp.TableScheme, report: rp.Report) -> Markup:
    if report.bits is None:
        leakage = "not known"
    elif report.files and report.bits:
        leakage = bits_of_choice(report.bits, report.files)
    else:  # a proof by rank is for every m
        leakage = "all of the choice" if report.bits else "0 bits"
    facts = [
        tag("span.fact.bits", "leakage: ", tag("b", leakage)),
        tag("span.fact.database", "other files: ", tag("b", OTHER_FILES[report.database_private])),
        tag("span.fact", "α = ", tag("b", f"{scheme.alpha:,}")),
    ]
    if str(scheme.secret):
        facts.append(tag("span.fact", "secret: ", tag("b", scheme.secret)))
    return tag("div.facts", facts)


def _letters(scheme: rp.TableScheme) -> Markup:
    """Any letter that is given no other meaning is a pad, and so is a slip of the finger."""
    files, shared = scheme.secret.files or "", scheme.letters.shared or ""
    abbreviations = {symbol for name in scheme.letters.let for _, symbol in parse_cell(name) or ()}
    cells = [cell for draw in scheme.draws for _, cell in draw.table.cells()]
    uses = Counter(symbol for cell in cells for _, symbol in cell)
    in_sums = {symbol for written in scheme.letters.let.values() for _, symbol in parse_cell(written) or ()}
    symbols = (uses.keys() | in_sums) - abbreviations
    pads = [symbol for symbol in symbols if symbol.is_pad and symbol.letter not in files + shared]
    meanings = {
        "files": ", ".join(files),
        "stripes of the wanted file": _listed(s for s in symbols if s.letter == "e" and "e" not in files),
        "shared rows": _listed(s for s in symbols if s.letter in shared),
        "abbreviations": _listed(abbreviations),
        "pads": _listed(pads) or "none",
    }
    said = [tag("span", f"{meaning}: ", tag("b", names), " ") for meaning, names in meanings.items() if names]
    # Where pads are the whole secret, only one that nothing can cancel is suspect.
    suspect = [pad for pad in pads if files or (uses[pad] == 1 and pad not in in_sums)]
    doubt = ""
    if suspect:
        why = f"not one of the files {', '.join(files)}" if files else "in only one cell, so that nothing cancels it"
        doubt = f"⚠ Read as a pad: {_listed(suspect)} ({why}). A mistyped letter passes for a pad."
    return join(tag("p.letters", tag("span.faint", "Letters read as "), said), tag("p.doubt", doubt) if doubt else "")


def _listed(symbols: Iterable[Symbol]) -> str:
    ordered = sorted(symbols, key=lambda symbol: (symbol.letter, symbol.number or 0, str(symbol)))
    by_letter: dict[str, list[str]] = {}
    for symbol in ordered:
        by_letter.setdefault(symbol.letter, []).append(str(symbol))
    runs = [
        ", ".join(names) if len(names) <= MOST_NAMES else f"{names[0]}, …, {names[-1]} ({len(names):,} in all)"
        for names in by_letter.values()
    ]
    return ", ".join(runs)


def _draws(scheme: rp.TableScheme, report: rp.Report) -> Markup:
    figures = []
    for title, table in drawn_tables(scheme).items():
        lost = {at for at, _ in table.cells() if table.layer_of(at[1]) >= report.silent_from.get(at[0], table.d + 1)}
        figures.append(parts.figure("numbers.draw", title, drawing.draw(table, lost=lost)))
    rest = len(scheme.draws) - len(figures)
    return join(tag("div.row", figures), tag("p.faint", f"… and {counted(rest, 'more table')}") if rest else "")


def drawn_tables(scheme: rp.TableScheme) -> dict[str, rp.QueryTable]:
    """The first few tables that the client draws among, by title, with their letters in their roles."""
    tables = {}
    for number, draw in enumerate(scheme.draws[:MOST_DRAWS], 1):
        title = f"Table {number}: chance {draw.chance}"
        if scheme.secret.files and draw.wanted:
            title += f", for file {draw.wanted}"
        tables[title] = table_as_meant(scheme, draw)
    return tables
