"""The formulas, as plain functions of whole numbers. They also answer for parameters too large to run.

`down` is the paper's i, the number of silent nodes. With t colluding nodes, κ = k + t − 1 answers in every subquery
go to its pad.

>>> alpha(5, 2, nu=2), [subqueries(5, 2, nu=2, down=i) for i in range(3)], cpop(5, 2, down=1)
(3, [2, 3, 6], Fraction(2, 1))
"""

import math
from fractions import Fraction

from .checks import non_negative, whole
from .checks.waiting import progress_bar
from .core.bounds import alpha, cpop, parts_per_subquery, subqueries

__all__ = ["alpha", "cpop", "optimal_cpop", "smallest_alpha", "subqueries", "worst_cpop"]

_LARGEST_SEARCHED = 100_000


def optimal_cpop(n: int, k: int, files: int, down: int = 0) -> Fraction:
    """1 + k/nᵢ + … + (k/nᵢ)^(m−1), the optimum for m files (Banawan and Ulukus).

    It holds on an MDS code, with `down` nodes silent from the start, and with none colluding or lying.

    >>> optimal_cpop(2, 1, files=2)
    Fraction(3, 2)
    """
    live, files = whole("n", n, 1) - whole("down", down), whole("files", files, 1)
    if live < whole("k", k, 1):
        raise ValueError(f"down={down} is too large for a ({n},{k}) code: a file needs {k} nodes to answer")
    ratio = Fraction(int(k), live)
    return Fraction(files) if ratio == 1 else (1 - ratio**files) / (1 - ratio)


def worst_cpop(n: int, k: int, alpha: int, down: int = 0, t: int = 1) -> Fraction:
    """The most that any `down` nodes, silent from the start, make the planner download with α stripes.

    >>> worst_cpop(5, 2, alpha=1), worst_cpop(5, 2, alpha=3)
    (Fraction(2, 1), Fraction(5, 3))
    """
    later, first = parts_per_subquery(n, k, down, t), parts_per_subquery(n, k, 0, t)
    kappa, wanted = int(k) + int(t) - 1, int(k) * whole("alpha", alpha, 1)
    full, left_over = divmod(wanted, first)
    lost = int(down) * full + (min(int(down), kappa + left_over) if left_over else 0)
    pads = math.ceil(Fraction(wanted, first)) + math.ceil(Fraction(lost, later))  # in Layer 1, and in Layer 2
    return Fraction(wanted + kappa * pads, wanted)


def smallest_alpha(n: int, k: int, nu: int, overhead: float = 0.05, t: int = 1) -> int:
    """The smallest α whose cost is within `overhead` of nᵢ/(nᵢ − κ), whichever ν or fewer nodes are silent.

    >>> smallest_alpha(20, 10, nu=9)
    6
    """
    exact = alpha(n, k, nu, t)
    if non_negative("overhead (0.05 for 5%)", overhead) == 0:
        return exact
    allowed = {i: cpop(n, k, i, t) * (1 + Fraction(str(overhead))) for i in range(int(nu) + 1)}
    with progress_bar("Searching for α", min(exact, _LARGEST_SEARCHED), "α") as bar:
        for stripes in bar.counting(range(1, _LARGEST_SEARCHED + 1)):
            if all(worst_cpop(n, k, stripes, i, t) <= most for i, most in allowed.items()):
                return stripes
    raise ValueError(f"no α up to {_LARGEST_SEARCHED:,} is within overhead={overhead}: tolerate a larger overhead")
