"""The texts that the scheme editor starts from: a scheme's own, the examples, and uploaded scheme files."""

import re
import tomllib
from functools import cache
from typing import NamedTuple

import robustpir as rp
from robustpir.display.markup import text_table
from robustpir.toolkit import counted, decode, example_files, is_scheme_file, scheme_text

MOST_CELLS = 3000  # in the tables that are put in the box
TABLE_SETTINGS = {"alpha", "nu", "t", "liars", "narrow"}  # a scheme with any other needs a file
OTHER_KEYS = """\
# files = "ab"        # these letters name files, and are no pads
# hide = "permute"    # or "mix"
# order = "shuffled"
# shared = "s"        # these letters name rows that the nodes share
"""


class Example(NamedTuple):
    name: str
    text: str


@cache
def examples() -> dict[str, Example]:
    texts = {stem: path.read_text(encoding="utf-8") for stem, path in example_files().items()}
    return {stem: Example(tomllib.loads(text)["name"], text) for stem, text in texts.items()}


def text_of(run: rp.Run, scheme: rp.Scheme, down: dict[int, int]) -> str:
    """The run's bare table if that says it all, or else a scheme file. Empty if neither can, or it is too large."""
    if run.table.n * run.table.d > MOST_CELLS:
        return ""
    if isinstance(scheme, rp.TableScheme) and type(scheme).plan is rp.TableScheme.plan:
        return _text_of_tables(scheme, run.table)
    if scheme.secret.choice:
        return ""
    if scheme.secret.only_pads and not scheme.coalitions and not any(s.is_shared for s in run.table.symbols):
        return run.table.to_text()
    return scheme_text(_as_planned(scheme, down))


def _text_of_tables(scheme: rp.TableScheme, sent: rp.QueryTable) -> str:
    if sum(draw.table.n * draw.table.d for draw in scheme.draws) > MOST_CELLS:
        return ""
    if scheme.source and _says(scheme.source, scheme):
        return scheme.source
    if scheme.secret.only_pads and scheme.settings.keys() <= TABLE_SETTINGS:
        if scheme.reading and scheme.reading.turned:  # labels would hide the doubt
            rows = [[str(cell or "-") for cell in row] for row in sent.rows()]
            return text_table([[str(column) for column in range(1, sent.d + 1)], *rows], " | ")
        return sent.to_text()
    for example in examples().values():  # a scenario keeps no comments, but an example's can be found again
        if example.name == scheme.name and _says(example.text, scheme):
            return example.text
    return scheme_text(scheme)


def _says(text: str, scheme: rp.TableScheme) -> bool:
    """A copy of a scheme may since have been given another secret, or other pads."""
    return scheme_text(rp.parse_scheme(text, scheme.settings.get("name"))) == scheme_text(scheme)


def _as_planned(scheme: rp.Scheme, down: dict[int, int]) -> rp.TableScheme:
    """The table that a planner gives with these nodes silent, under the same secret."""
    secret = scheme.secret
    return rp.TableScheme(
        scheme.rehearse(scheme.plan, down)[0].table,
        scheme.code,
        alpha=scheme.alpha,
        t=1 if scheme.coalitions else scheme.t,
        liars=scheme.liars,
        coalitions=scheme.coalitions,
        files=secret.files,
        hide=secret.hide,
        order=secret.order,
        narrow=scheme.narrow,
    )


def file_around(table: str, code: rp.Code, t: int, liars: int, narrow: bool) -> str:
    """A scheme file with this code, and this table as it was typed, even if it does not fit yet."""
    stand_in = rp.TableScheme(rp.QueryTable([["e1"]] * code.n), code)
    head = scheme_text(stand_in).partition("stripes =")[0]
    if liars:
        head += f"liars = {liars}\n"
    if narrow:
        head += "narrow = true\n"
    return f"{head}t = {t}\n{OTHER_KEYS}table = '''\n{table.rstrip()}\n'''\n"


def scheme_file_in(name: str, content: bytes) -> str | None:
    try:
        text = decode(content)
    except ValueError:  # it may be a workbook
        return None
    return re.sub(r"\r\n?", "\n", text) if is_scheme_file(text) or name.lower().endswith(".toml") else None


def _name_in(text: str) -> str:
    """Found without parsing, as the text may have a mistake."""
    found = re.search(r'^name *= *"([^"\n]{1,80})"', text, re.MULTILINE)
    return found[1] if found else ""


def stem_of(text: str) -> str:
    return "-".join(re.findall(r"\w+", _name_in(text).lower())) or "scheme"


def title_of(text: str) -> str:
    lines = text.strip().splitlines()
    return f"{(_name_in(text) or ' '.join(lines[0].split()))[:24]}… ({counted(len(lines), 'line')})"
