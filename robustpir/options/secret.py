"""What the client keeps from the nodes.

Every pad in a table is secret. A scheme may go further: draw its plan in secret, rename or mix each file's stripes,
and shuffle each node's queries. The client and the audit both start from this one description, so what is proved
is what is sent.
"""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple

from ..checks import SettingError, one_of
from ..checks.words import counted
from ..core import Plan
from ..field import Field, Randomness
from .disguise import Disguise, for_wanting, with_named_files


class Outcome(NamedTuple):
    chance: Fraction
    plan: Plan


class Choice(ABC):
    """A secret draw among plans. It may depend on the number of files, and on which is wanted."""

    among: str  # what is drawn, in the plural

    @abstractmethod
    def count(self, files: int) -> int:
        """The most outcomes that there are for one wanted file."""

    @abstractmethod
    def outcomes(self, files: int, wanted: int) -> Iterable[Outcome]: ...

    @abstractmethod
    def draw(self, files: int, wanted: int, randomness: Randomness) -> Plan: ...


@dataclass(frozen=True)
class Listed(Choice):
    """Outcomes that are written out: a list for each file in turn, or one list that serves them all."""

    lists: Sequence[Sequence[Outcome]]
    among = "tables"

    def count(self, files: int) -> int:
        return max(map(len, self.lists))

    def outcomes(self, files: int, wanted: int) -> Sequence[Outcome]:
        return self.lists[0 if len(self.lists) == 1 else wanted - 1]

    def draw(self, files: int, wanted: int, randomness: Randomness) -> Plan:
        outcomes = self.outcomes(files, wanted)
        # One of so many equal lots is drawn, which is exact where a random float would not be.
        lots = math.lcm(*(outcome.chance.denominator for outcome in outcomes))
        left = Fraction(int(randomness.below(lots, ())), lots)
        for chance, plan in outcomes[:-1]:
            if left < chance:
                return plan
            left -= chance
        return outcomes[-1].plan


@dataclass(frozen=True)
class Secret:
    """The client's secret, beyond its pads.

    `files` gives each file a letter, so that b3 is stripe 3 of the second. The plan is written for wanting the first;
    for another, the two letters swap. `hide` renames each file's stripes by a uniform permutation, or replaces them
    through a uniform invertible matrix. With `order="shuffled"`, each node gets a layer's queries in a uniform order.

    >>> import robustpir as rp
    >>> def plan(so_far):
    ...     return [] if so_far.layers else [{1: "a1", 2: "a2"}, {1: "b1", 2: "b2"}, {1: "a3+b2", 2: "a4+b1"}]
    >>> secret = Secret(files="ab", hide="permute", order="shuffled")
    >>> rp.audit(rp.CustomScheme(plan, rp.Code.replication(2), alpha=4, secret=secret)).private
    True
    """

    files: str | None = None
    hide: Literal["permute", "mix"] | None = None
    order: Literal["shuffled"] | None = None
    choice: Choice | None = None

    def __post_init__(self) -> None:
        one_of("hide", self.hide, ("permute", "mix"))
        one_of("order", self.order, ("shuffled",))
        if self.files is not None:
            check_letters("files", self.files, "ab", least=2)

    @property
    def only_pads(self) -> bool:
        """Whether one table serves every retrieval. Rank then proves it private, for any number of files."""
        return not (self.files or self.hide or self.order or self.choice)

    @property
    def is_blind(self) -> bool:
        """Whether the tables, and their chances, are the same whichever file is wanted."""
        return not self.files and (self.choice is None or isinstance(self.choice, Listed))

    @property
    def m(self) -> int | None:
        """The number of files, if the scheme names them."""
        return len(self.files) if self.files else None

    def check_files(self, files: int) -> None:
        if self.files and files != self.m:
            raise ValueError(
                f"this scheme is written for the {self.m} files {', '.join(self.files)}, not for "
                f"{counted(files, 'file')}: use exactly {self.m}"
            )

    def outcomes(self, plan: Plan, files: int, wanted: int) -> Iterable[Outcome]:
        """Each plan that may be drawn for this file, before any disguise. `plan` is the scheme's own."""
        drawn = self.choice.outcomes(files, wanted) if self.choice else [Outcome(Fraction(1), plan)]
        return (Outcome(chance, self._in_letters(chosen, files, wanted)) for chance, chosen in drawn)

    def draw(self, plan: Plan, field: Field, alpha: int, files: int, wanted: int, randomness: Randomness) -> Plan:
        """The plan of one real retrieval. A saved seed relies on the order of these draws."""
        plan = self.draw_plain(plan, files, wanted, randomness)
        if self.hide or self.order:
            plan = Disguise(self.hide, self.order is not None, field, alpha, randomness).of(plan)
        return plan

    def draw_plain(self, plan: Plan, files: int, wanted: int, randomness: Randomness) -> Plan:
        """One of the `outcomes`, by its chance."""
        if self.choice:
            plan = self.choice.draw(files, wanted, randomness)
        return self._in_letters(plan, files, wanted)

    def as_written(self, plan: Plan) -> Plan:
        """The plan for wanting the first file, before any disguise, with its letters read as files."""
        return with_named_files(self.files, plan) if self.files else plan

    def _in_letters(self, plan: Plan, files: int, wanted: int) -> Plan:
        if self.files is None:
            return plan
        self.check_files(files)
        return for_wanting(wanted, self.files, self.as_written(plan))

    def __str__(self) -> str:
        said = []
        if self.choice:
            said.append(f"a draw among {self.choice.among}")
        if self.hide:
            said.append("permuted stripes" if self.hide == "permute" else "mixed stripes")
        if self.order:
            said.append("shuffled order")
        return ", ".join(said)


def check_letters(key: str, letters: object, example: str, least: int = 1) -> None:
    if not isinstance(letters, str) or not re.fullmatch("[a-z]*", letters):
        raise SettingError(key, f'must be small letters with nothing between, such as "{example}", not {letters!r}')
    if len(set(letters)) < max(len(letters), least):
        raise SettingError(key, f'needs {least} or more letters, each once, such as "{example}", not {letters!r}')
