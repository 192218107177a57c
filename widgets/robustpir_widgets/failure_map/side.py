"""One scheme's column of the map."""

from collections.abc import Mapping
from typing import NamedTuple

from robustpir.toolkit import Pattern

from ..failure_map_model import Survey


class Side(NamedTuple):
    survey: Survey
    name: str
    verb: str  # of the action that opens one of its runs
    opened: Mapping[int, int] | None  # the silent nodes of the run on show, if that is one of its own

    def action(self, down: Pattern | Mapping[int, int]) -> str:
        """Such as "open 1 3@2", where node 3 is silent from Layer 2."""
        stops = [str(node) if layer == 1 else f"{node}@{layer}" for node, layer in sorted(_schedule(down).items())]
        return " ".join([self.verb, *stops])

    def shows(self, down: Pattern | Mapping[int, int]) -> bool:
        return self.opened == _schedule(down)

    @property
    def pattern(self) -> Pattern | None:
        """That of the run on show, if its nodes were all silent from the start."""
        if self.opened is None or not self.shows(frozenset(self.opened)):
            return None
        return frozenset(self.opened)


def read_stops(text: str) -> dict[int, int]:
    """What follows the verb of an action."""
    return {int(node): int(layer or 1) for node, _, layer in (stop.partition("@") for stop in text.split())}


def _schedule(down: Pattern | Mapping[int, int]) -> dict[int, int]:
    return dict(down) if isinstance(down, Mapping) else dict.fromkeys(down, 1)
