"""A scheme on paper: a plan, the client's secret, and what it claims to withstand. `Scheme` adds the running."""

import copy
import inspect
import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from typing import Self

import numpy as np

from .. import markup
from ..checks import Down, SettingError, coalitions_of, described, first_silent_layers, instance, whole, within
from ..field import Randomness
from ..notation import Layer, QueryTable
from ..storage import Code
from ..storage.code_names import read_name
from ..table import Table
from ..table.cover import Covers, narrow_covers
from .progress import Answering, GaveUp, Plan, Progress, asked_in_last_layer
from .secret import Secret


class Design(ABC):
    """It claims to tolerate `nu` silent and `liars` lying nodes, and to hide the file from any `t`, or else from each
    of `coalitions` and from each other node. The audit tests the claim.

    With `narrow`, a pad covers only the stripes that its own subquery touches, and no other rows are sent.
    """

    liars = 0
    narrow = False
    quorum: int | None = None  # the answers that a layer waits for, if not all
    sends_ahead = False  # whether all the layers go up with the first, and the later ones are only read

    def __init__(
        self,
        code: Code,
        *,
        alpha: int = 1,
        nu: int = 0,
        t: int = 1,
        liars: int = 0,
        secret: Secret | None = None,
        coalitions: Iterable[Iterable[int]] | None = None,
        narrow: bool = False,
    ) -> None:
        check_code(code)
        self.code, self.alpha, self.nu, self.t = code, whole("alpha", alpha, 1), whole("nu", nu), whole("t", t)
        self.liars = whole("liars", liars or self.liars)
        self.secret = Secret() if secret is None else secret
        instance("secret", self.secret, Secret, 'rp.Secret(files="ab", hide="permute")')
        self.coalitions = coalitions_of(coalitions, code.n)
        _check_narrow(narrow, self.secret)
        self.narrow = bool(narrow)
        within("TABLE_CELLS", code.k * self.alpha, "a file of k·α parts needs {} cells or more", "use a smaller α")
        if max(nu, t) > code.n:
            raise ValueError(f"nu={nu} and t={t} count nodes, so each is at most n = {code.n}")

    @abstractmethod
    def plan(self, so_far: Progress) -> Layer | QueryTable:
        """The next layer, as a list of subqueries `{node: cell}`; [] when done. Raise `RetrievalError` to give up."""

    def awaited(self, so_far: Progress) -> int | None:
        """How many nodes' answers the next layer waits for; None for all."""
        return self.quorum

    def covers(self, table: Table) -> Covers | None:
        """The stripes under each pad of a table over the code's field; None if pads are whole.

        The client draws its pads by this, and the audit proves them by it.
        """
        return narrow_covers(table) if self.narrow else None

    @property
    def watchers(self) -> tuple[frozenset[int], ...] | None:
        """The `coalitions`, and by itself each node that is in none, for it still reads its own queries."""
        if self.coalitions is None:
            return None
        alone = set(range(1, self.code.n + 1)).difference(*self.coalitions)
        return *self.coalitions, *(frozenset([node]) for node in sorted(alone))

    @property
    def offers_narrow(self) -> bool:
        """Whether a scheme like this one can be made with `narrow=True`."""
        parameters = inspect.signature(type(self)).parameters.values()
        takes_it = any(each.name == "narrow" or each.kind is each.VAR_KEYWORD for each in parameters)
        return self.narrow or (self.secret.only_pads and takes_it)

    def formula(self, down: int = 0, files: int = 2) -> Fraction | None:
        """The cPoP that theory gives for that many silent nodes, if it gives one.

        >>> import robustpir as rp
        >>> rp.example(2).formula(down=1)
        Fraction(2, 1)
        """
        return self._formula(whole("down (how many nodes are silent)", down), whole("files", files, 1))

    def _formula(self, down: int, files: int) -> Fraction | None:
        return None

    @property
    def name(self) -> str:
        return type(self).__name__

    def for_files(self, files: int) -> Self:
        """The same scheme for that many files, if its family has a member for each m. Or else itself."""
        return self

    def with_secret(self, secret: Secret) -> Self:
        """A copy that keeps another secret."""
        _check_narrow(self.narrow, secret)
        other = copy.copy(self)
        other.secret = secret
        return other

    def draw_plan(self, files: int, wanted: int, randomness: Randomness) -> Plan:
        """The plan of one real retrieval. With pads alone it is `plan` itself, whichever file is wanted."""
        return self.secret.draw(self.plan, self.code.gf, self.alpha, files, wanted, randomness)

    def rehearse(self, plan: Plan, down: Down | None) -> tuple[Progress, str | None]:
        """Follow a plan in symbols alone. Returns the progress made and, if the planner gave up, its reason."""
        silent_from = first_silent_layers(down, self.code.n)

        def answering(table: QueryTable, asked: list[int], quorum: int | None) -> list[int]:
            return [node for node in asked if len(table.layers) < silent_from.get(node, math.inf)]

        return self.rehearse_with(plan, answering)

    def rehearse_with(self, plan: Plan, answering: Answering) -> tuple[Progress, str | None]:
        """Like `rehearse`, where a function says which nodes answer each layer."""
        so_far = Progress.start(self.code.n)
        while True:
            try:
                table = so_far.next_table(plan)
            except GaveUp as error:
                return so_far, str(error)
            if table is None:
                return so_far, None
            asked = [node for node in asked_in_last_layer(table) if node not in so_far.down]
            quorum = self.awaited(so_far)
            heard = [] if quorum == 0 else list(answering(table, asked, quorum))[:quorum]
            so_far = so_far.after(table, heard, quorum)

    def __repr__(self) -> str:
        said = [f"{self.name} on a {self.code}", f"ν = {self.nu}"]
        if self.coalitions:
            said.append(markup.counted(len(self.coalitions), "coalition"))
        elif self.t != 1:
            said.append(f"t = {self.t}")
        if self.liars:
            said.append(f"b = {self.liars}")
        said.append(f"α = {self.alpha:,}")
        if self.secret.files:
            said.append(f"m = {self.secret.m}")
        if self.narrow:
            said.append("narrow pads")
        return ", ".join(said)

    def _repr_html_(self) -> str:
        return markup.standalone(markup.tag("p", repr(self)))


def _check_narrow(narrow: object, secret: Secret) -> None:
    if not isinstance(narrow, bool | np.bool_):
        raise SettingError("narrow", f"must be True or False, not {described(narrow)}")
    if narrow and not secret.only_pads:
        raise SettingError(
            "narrow",
            f"is proved only where pads are the whole secret, and this scheme has {str(secret) or 'named files'}, "
            "which the rows that are sent could give away: leave narrow out",
        )


def check_code(code: Code, example: str = "rp.Code.reed_solomon(n=5, k=2)") -> None:
    """Commands and the workbench take a code's name, so people try one in Python too."""
    if isinstance(code, str):
        with suppress(ValueError):
            example = f'rp.Code.named("{read_name(code)}")'
    instance("code", code, Code, example)
