"""The paper's formulas, as functions of whole numbers.

`down` is the paper's i, the number of silent nodes, and nᵢ = n − i nodes answer. In every subquery, κ of the answers
are used to cancel the pad, and each of the other nᵢ − κ delivers one part. In the paper κ = k. If t nodes may collude,
which means that they compare their queries, then κ = k + t − 1. The paper has t = 1.
"""

import math
from fractions import Fraction

from ..checks import whole


def cpop(n: int, k: int, down: int = 0, t: int = 1) -> Fraction:
    """nᵢ/(nᵢ − κ), equation (1): the symbols that are downloaded for each symbol of the file, on an MDS code.

    If t = 1 or k = 1 it is a proved limit: the least cost tends to it as the number of files grows. Otherwise it is
    only the cost of the best known scheme for many files, which needs a Reed–Solomon code.

    >>> cpop(5, 2), cpop(5, 2, down=2)
    (Fraction(5, 3), Fraction(3, 1))
    """
    parts = parts_per_subquery(n, k, down, t)
    return Fraction(int(n) - int(down), parts)


def alpha(n: int, k: int, nu: int, t: int = 1) -> int:
    """LCM(α₀ … α_ν), equation (2): the fewest stripes that fill every subquery for up to ν silent nodes.

    >>> alpha(5, 2, nu=2), alpha(20, 10, nu=9)
    (3, 252)
    """
    fewest = parts_per_subquery(n, k, nu, t, called="nu")
    # αᵢ = LCM(k, nᵢ − κ)/k. The paper's equation stops at αᵢ, but its Example 2 goes on to α_ν, as we do.
    alphas = [math.lcm(k, parts) // int(k) for parts in range(fewest, fewest + int(nu) + 1)]
    return math.lcm(*alphas)


def subqueries(n: int, k: int, nu: int, down: int = 0, t: int = 1) -> int:
    """dᵢ = kα/(nᵢ − κ), equation (3): the subqueries of both layers together.

    >>> [subqueries(5, 2, nu=2, down=i) for i in range(3)]
    [2, 3, 6]
    """
    stripes = alpha(n, k, nu, t)
    if whole("down", down) > nu:
        raise ValueError(f"down={down} is past nu={nu}: dᵢ is defined for i up to ν, so raise nu")
    return int(k) * stripes // parts_per_subquery(n, k, down, t)


def parts_per_subquery(n: int, k: int, down: int, t: int, called: str = "down") -> int:
    """nᵢ − κ, which must be at least 1. `called` is the name of `down` in an error message."""
    n, needed, down = whole("n", n, 1), whole("k", k, 1) + whole("t", t, 1), whole(called, down)
    privacy = "privacy" if t == 1 else f"privacy against t={t} nodes"
    if n < needed:
        remedy = "add nodes, or lower k or t" if t > 1 else "add nodes, or lower k"
        raise ValueError(f"a ({n},{k}) code has too few nodes: {privacy} needs {needed} to answer, so {remedy}")
    if n - down < needed:
        raise ValueError(
            f"{called}={down} is too large for a ({n},{k}) code: {privacy} needs {needed} nodes to answer, "
            f"so {called} is at most {n - needed}"
        )
    kappa = needed - 1
    return n - down - kappa
