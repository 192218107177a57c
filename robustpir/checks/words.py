"""Numbers in sentences."""

from collections.abc import Iterable


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def named(noun: str, numbers: Iterable[int]) -> str:
    """
    >>> named("node", {3, 1, 4}), named("node", [2]), named("node", [])
    ('nodes 1, 3 and 4', 'node 2', 'no node')
    """
    *others, last = sorted(numbers) or [0]
    if not others:
        return f"{noun} {last}" if last else f"no {noun}"
    return f"{noun}s {', '.join(map(str, others))} and {last}"
