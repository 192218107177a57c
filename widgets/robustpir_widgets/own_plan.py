"""A scheme with a student's own Layer 2, for one set of silent nodes."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace

import robustpir as rp
from robustpir.toolkit import Layer, build

NAME = "Your plan"


class OwnPlan(rp.Scheme):
    """`base`, but with Layer 2 of `table` when just the nodes in `down` are cut in Layer 1."""

    def __init__(self, base: rp.Scheme, down: frozenset[int], table: rp.QueryTable) -> None:
        self.base, self.down, self._columns = base, down, table.up_to(2).columns
        super().__init__(base.code, alpha=base.alpha, nu=base.nu, t=base.t, liars=base.liars)

    def is_for(self, so_far: rp.Progress) -> bool:
        return so_far.cut[:1] == (self.down,)

    def plan(self, so_far: rp.Progress) -> Layer | rp.QueryTable:
        if not self.is_for(so_far):
            return self.base.plan(so_far)
        if so_far.layers == 1:
            return [dict(enumerate(column, 1)) for column in self._columns[so_far.table.d :]]
        # The scheme makes up for later losses, unless it cannot: its rule needs each lost part to be short of values.
        lost, kappa = Counter(so_far.missing), self.code.k + self.t - 1
        if all(len(so_far.holders(part)) + count <= kappa for part, count in lost.items()):
            return self.base.plan(so_far)
        return []

    @property
    def name(self) -> str:
        return NAME


def base_of(scheme: rp.Scheme) -> rp.Scheme:
    return scheme.base if isinstance(scheme, OwnPlan) else scheme


def scheme_in_use(scheme: rp.Scheme, run: rp.Run) -> rp.Scheme:
    """With other silent nodes than a plan was made for, its base scheme runs."""
    return scheme if isinstance(scheme, OwnPlan) and scheme.is_for(run.progress) else base_of(scheme)


def with_plan_restored(scenario: rp.Scenario) -> rp.Scenario:
    """A plan is saved as the table that it sent. Layer 1 of that table shows which scheme it was made for."""
    saved = scenario.scheme
    if isinstance(saved, rp.TableScheme) and saved.name == NAME and saved.secret.only_pads and not saved.narrow:
        sent = saved.rehearse(saved.plan, scenario.down)[0]
        for kind in ("robust", "any-code", "chor"):
            with suppress(ValueError, IndexError):
                base = build(kind, saved.code, nu=saved.nu, t=saved.t, alpha=saved.alpha)
                plan = OwnPlan(base, sent.cut[0], sent.table)
                if plan.rehearse(plan.plan, scenario.down)[0].table == sent.table:
                    return replace(scenario, scheme=plan)
    return scenario
