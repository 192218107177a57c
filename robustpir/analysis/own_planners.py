"""A proof for a user's own planner assumes that it plans the same each time. Some randomness can be noticed."""

import pickle
import random
from collections.abc import Mapping

import numpy as np

from ..core import Plan, Progress, Scheme

PLANNING = {"plan", "_plan", "layer_1", "layer_2", "with_pads", "_pad", "awaited", "queries", "draw_plan"}
ASSUMPTION = "This assumes that the planner uses no randomness of its own."
RANDOM = "the planner uses randomness of its own, so another run may send another table. Draw with rp.Draw instead"


def has_own_planner(scheme: Scheme) -> bool:
    """Whether code from outside this package decides what is sent."""
    return not PLANNING.isdisjoint(_own_attributes(scheme))


def takes_first_answers(scheme: Scheme) -> bool:
    """Whether a layer may end before all its nodes have answered. The order of the answers then matters."""
    return scheme.quorum is not None or "awaited" in _own_attributes(scheme)


def _own_attributes(scheme: Scheme) -> dict[str, object]:
    found = dict(vars(scheme))
    for kind in type(scheme).__mro__:
        if kind.__module__.partition(".")[0] not in ("robustpir", "abc", "builtins"):
            found = {**vars(kind), **found}
    return found


def looks_random(scheme: Scheme, plan: Plan, silent_from: Mapping[int, int], first: Progress) -> bool:
    """Plan twice more. Is a table different, or has a generator moved on each time? Another thread may move one too."""
    moved = []
    for _ in range(2):
        before = _generator_states(scheme)
        again, _ = scheme.rehearse(plan, silent_from)
        moved.append(_generator_states(scheme) != before)
        if (again.table.columns, again.table.widths) != (first.table.columns, first.table.widths):
            return True
    return all(moved)


def _generator_states(scheme: Scheme) -> list[object]:
    """Those of Python's and numpy's global generators, and of any that the scheme holds."""
    states: list[object] = [random.getstate(), pickle.dumps(np.random.get_state())]
    for held in _own_attributes(scheme).values():
        if isinstance(held, random.SystemRandom):
            states.append(object())  # it has no state to compare, so it always counts as moved
        elif isinstance(held, random.Random | np.random.Generator | np.random.RandomState):
            states.append(pickle.dumps(held))
    return states
