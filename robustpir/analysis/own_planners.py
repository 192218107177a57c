"""A proof for a user's own planner assumes that it plans the same each time. Some randomness can be noticed."""

import random
import sys
from collections.abc import Mapping

from ..core import Plan, Progress, Scheme

PLANNING = {"plan", "layer_1", "layer_2", "with_pads", "_pad", "awaited", "queries", "draw_plan"}
ASSUMPTION = "This assumes that the planner uses no randomness of its own."
RANDOM = "the planner uses randomness of its own, so another run may send another table. Draw with rp.Draw instead"


def has_own_planner(scheme: Scheme) -> bool:
    """Whether code from outside this package decides what is sent."""
    own = [vars(kind) for kind in type(scheme).__mro__ if not kind.__module__.startswith("robustpir.")]
    return "_plan" in vars(scheme) or any(PLANNING & names.keys() for names in [*own, vars(scheme)])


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
    states: list[object] = [random.getstate()]
    if "numpy.random" in sys.modules:
        _, key, *rest = sys.modules["numpy.random"].get_state()
        states.append((key.tobytes(), rest))
    for held in vars(scheme).values():
        if type(held) is random.Random:
            states.append(held.getstate())
        elif hasattr(held, "bit_generator"):
            states.append(str(held.bit_generator.state))
    return states
