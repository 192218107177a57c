"""Argument checks that every module shares, so that one kind of mistake always gets one message."""

import math
import numbers
import reprlib
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from .. import limits

ROOM = (sys.maxsize + 1) // 2  # bytes. It matters only to a 32-bit Python, which has 4 GiB for all that it holds

Down = Iterable[int] | Mapping[int, int]
"""Silent nodes: a set of nodes, or a mapping from each node to its first silent layer."""


class NumberingError(ValueError, KeyError, IndexError):
    """No node, file or subquery has that number. It is a lookup error too, so that `in` and `.get` work."""

    __str__ = ValueError.__str__


class SettingError(ValueError):
    """One named setting is wrong. A reader of files can then name its line.

    `key` is the setting's name, followed by any places within it, as in ("tables", 2, "chance").
    """

    def __init__(self, key: str | tuple[str | int, ...], fault: str) -> None:
        super().__init__(key, fault)
        self.key = (key,) if isinstance(key, str) else key
        self.fault = fault

    def __str__(self) -> str:
        name = "".join(f" {part}" if isinstance(part, int) else f", {part}" for part in self.key)
        return f"{name.removeprefix(', ')}: {self.fault}"


@contextmanager
def setting(key: str | tuple[str | int, ...] | None) -> Iterator[None]:
    """Blame a setting, if one is given, for whatever is refused within."""
    try:
        yield
    except (TypeError, ValueError) as error:
        if key is None:
            raise
        outer = (key,) if isinstance(key, str) else key
        if isinstance(error, SettingError):
            raise SettingError((*outer, *error.key), error.fault) from None
        raise SettingError(outer, str(error)) from error


def one_of(key: str, value: object, allowed: Sequence[str]) -> None:
    """Check a setting that may also be None."""
    if value is not None and not (isinstance(value, str) and value in allowed):
        choices = " or ".join(f'"{choice}"' for choice in allowed)
        raise SettingError(key, f"must be {choices}, or be left out, not {reprlib.repr(value)}")


def described(value: object) -> str:
    if isinstance(value, type):
        return f"the class {value.__name__} itself"
    is_plain = type(value).__module__ == "builtins"
    return f"{type(value).__name__} {reprlib.repr(value)}" if is_plain else type(value).__name__


def whole(name: str, value: Any, least: int = 0) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be a whole number, not {reprlib.repr(value)}")
    if int(value) < least:
        raise ValueError(f"{name} must be at least {least}, not {value}")
    return int(value)


def non_negative(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {reprlib.repr(value)}")
    if not 0 <= float(value) < math.inf:
        raise ValueError(f"{name} must be finite and not negative, not {value}")
    return float(value)


def instance(name: str, value: Any, kind: type, example: str) -> None:
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be of type {kind.__name__}, such as {example}, not {described(value)}")


def numbered(kind: str, value: Any, count: int) -> int:
    """Check the number of a node, file, subquery or layer."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"a {kind} is given by its number, 1 to {count}, not {reprlib.repr(value)}")
    if not 1 <= int(value) <= count:
        raise NumberingError(f"there is no {kind} {value}: numbers count from 1, so choose from 1 to {count}")
    return int(value)


def node_set(name: str, nodes: Any, n: int) -> frozenset[int]:
    if isinstance(nodes, str | bytes) or not isinstance(nodes, Iterable):
        raise TypeError(f"{name} must be a set of node numbers, such as {{1}} or {{1, 3}}, not {reprlib.repr(nodes)}")
    return frozenset(numbered("node", node, n) for node in nodes)


def coalitions_of(coalitions: Any, n: int) -> tuple[frozenset[int], ...] | None:
    if coalitions is None:
        return None
    given = coalitions if isinstance(coalitions, Iterable) else ()
    groups = tuple(node_set("each coalition", group, n) for group in given)
    if not groups or not all(groups):
        raise ValueError("coalitions must be non-empty sets of nodes, such as [[1, 2], [3, 4]]")
    return groups


def first_silent_layers(down: Down | None, n: int) -> dict[int, int]:
    if isinstance(down, Mapping):
        return {
            numbered("node", node, n): whole(f"the first silent layer of node {node} (layers count from 1)", layer, 1)
            for node, layer in down.items()
        }
    return dict.fromkeys(node_set("down", () if down is None else down, n), 1)


def within(limit: str, size: int, what: str, remedy: str) -> None:
    """Refuse `size` if it passes the limit of that name; `what` describes it, with {} for the size."""
    if size > (most := getattr(limits, limit)):
        raise ValueError(f"{what.replace('{}', amount(size))}, past the limit of {most:,} (limits.{limit}): {remedy}")
    if limit.endswith("_BYTES") and size > ROOM:
        room = f"the {ROOM:,} that this Python has room for (a browser's has little)"
        raise ValueError(f"{what.replace('{}', amount(size))}, past {room}: {remedy}")


def amount(size: int) -> str:
    return f"{size:,}" if size < 10**18 else f"about 10^{int(math.log10(size))}"


def analysed_files(files: Any) -> int:
    """The m of an audit or a comparison, which makes files of its own."""
    within("ANALYSED_FILES", whole("files", files, 2), "files={} is too many to analyse", "use rp.bounds for large m")
    return int(files)
