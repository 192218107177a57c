"""The arithmetic behind each number. A number names its working, such as "answer 3 1", and that names others."""

from collections.abc import Callable

from ..bench import Working
from ..story import Story
from .counts import coalition, cpop, download, group, held, losses, upload
from .queries import draw, hidden, order, pad, query, written
from .sums import answer, check, fact, masked, product, shard, stored, symbol

_OF_NUMBERS: list[Callable[..., Working]] = [symbol, shard, stored, product, answer, masked, fact, check]
_OF_NUMBERS += [query, draw, hidden, order, written, upload, download, cpop, losses, held, group, coalition]
_KINDS = {working.__name__: working for working in _OF_NUMBERS}


def opened(story: Story, name: str) -> Working:
    """A name may end in "@20", for the columns from that one on."""
    name, paged, column = name.partition(" @")
    kind, _, arguments = name.partition(" ")
    if kind == "pad":
        working = pad(story, next(symbol for symbol in story.run.table.symbols if str(symbol) == arguments))
    else:
        working = _KINDS[kind](story, *map(int, arguments.split()))
    lines = tuple(line._replace(numbers=tuple(line.numbers)) for line in working.lines)  # to be a cache's key
    return working._replace(lines=lines, name=name, paged=bool(paged), focus=int(column or working.focus))
