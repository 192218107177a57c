"""A user's own adaptive scheme, from a planning function."""

from collections.abc import Iterable

from ..core import Code, Layer, Plan, Progress, QueryTable, Scheme
from ..options.secret import Secret


class CustomScheme(Scheme):
    """An adaptive scheme from one function, which maps the `Progress` so far to the next layer.

    >>> import robustpir as rp
    >>> def two_that_answer(so_far):
    ...     if so_far.layers and not so_far.missing:
    ...         return []
    ...     first, second = so_far.live[:2]
    ...     pad = rp.pad(so_far.layers + 1)
    ...     return [{first: pad, second: pad + rp.stripe(1)}]
    >>> rp.audit(CustomScheme(two_that_answer, rp.Code.replication(3), nu=1), down={1}).passed
    True
    """

    def __init__(
        self,
        plan: Plan,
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
        if not callable(plan):
            raise TypeError(f"plan must be a function, not a {type(plan).__name__}: for a fixed table, use TableScheme")
        super().__init__(
            code, alpha=alpha, nu=nu, t=t, liars=liars, secret=secret, coalitions=coalitions, narrow=narrow
        )
        self._plan = plan

    def plan(self, so_far: Progress) -> Layer | QueryTable:
        return self._plan(so_far)

    @property
    def name(self) -> str:
        return getattr(self._plan, "__name__", "CustomScheme")
