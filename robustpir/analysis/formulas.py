"""A subclass with its own planner inherits a formula for the cost, which may be false for it."""

import math
from fractions import Fraction
from itertools import combinations

from ..core import Scheme
from .audit import audit
from .own_planners import has_own_planner

MOST_PATTERNS = 500


def unless_false(scheme: Scheme, cpop: Fraction | None, down: int, files: int) -> Fraction | None:
    """An inherited formula is kept only if every pattern of that many silent nodes decodes at that cost."""
    if cpop is None or not has_own_planner(scheme) or not scheme._formula.__module__.startswith("robustpir."):
        return cpop
    nodes = range(1, scheme.code.n + 1)
    if math.comb(len(nodes), down) > MOST_PATTERNS:
        return None
    files = scheme.secret.m or max(2, files)
    reports = (audit(scheme, down=pattern, t=0, files=files) for pattern in combinations(nodes, down))
    return cpop if all(report.decodable and report.cpop == cpop for report in reports) else None
