"""Schemes side by side, measured from runs."""

import random
from collections.abc import Callable, Iterable
from dataclasses import astuple, dataclass
from fractions import Fraction
from itertools import takewhile
from statistics import mean

from ..checks import Down, first_silent_layers, instance, whole
from ..code import Code
from ..retrieval import Run, Scheme
from ..schemes import (
    AskDirectly,
    CapacityPIR,
    ChorTwoServers,
    DownloadEverything,
    FixedRedundancyPIR,
    KeyedScheme,
    RobustPIR,
)
from .audit import audit
from .rows import Rows

KEYED_RUNS = 32  # a scheme without pads has a random cost, so its figures are means


@dataclass(frozen=True)
class Cost:
    """Means over real retrievals. Upload is in symbols; work is the nodes' multiplications for each file symbol."""

    cpop: Fraction
    upload: Fraction
    work: Fraction
    rounds: int


@dataclass(frozen=True)
class Comparison:
    """The costs are None if the scheme cannot finish with the given nodes down."""

    scheme: str
    n: int
    k: int
    alpha: int
    cpop: Fraction | None
    upload: Fraction | None
    work: Fraction | None
    rounds: int | None
    silent: int  # the most that it survived, trying the first nodes and the last
    lying: int  # likewise
    colluding: int | None  # the largest t that the audit proves; None if there are too many keys


def gallery(code: Code, nu: int = 1, t: int = 1, liars: int = 0, alpha: int | None = None) -> list[Scheme]:
    """Every built-in scheme that these parameters allow. Chor's has its own code, and fixed redundancy may."""
    instance("code", code, Code, "rp.Code.reed_solomon(n=5, k=2)")
    schemes: list[Scheme] = [RobustPIR(code, nu, t, alpha)]
    try:
        schemes.append(FixedRedundancyPIR.beside(code, nu, t, liars))
    except ValueError:
        if liars:  # no other scheme here corrects them
            raise
    return [*schemes, CapacityPIR(code), ChorTwoServers(), DownloadEverything(code), AskDirectly(code)]


def compare(schemes: Iterable[Scheme], *, files: int = 3, down: Down | None = None, seed: int = 0) -> Rows[Comparison]:
    """Run each scheme on `files` files, as in `compare(rp.gallery(code, nu=2), down={1})`."""
    if not isinstance(schemes, Iterable):
        raise TypeError("compare takes a list of schemes, such as rp.gallery(code, nu=2)")
    rows, schemes = Rows[Comparison](), list(schemes)
    for scheme in schemes:
        instance("each scheme", scheme, Scheme, "rp.example(2)")
    silent_from = first_silent_layers(down, max((scheme.code.n for scheme in schemes), default=0))
    for scheme in schemes:
        n = scheme.code.n
        cost = measure(scheme, files=files, down={j: layer for j, layer in silent_from.items() if j <= n}, seed=seed)
        cpop, upload, work, rounds = astuple(cost) if cost else (None, None, None, None)
        tolerance = _tolerance(scheme, files, seed)
        rows.append(Comparison(scheme.name, n, scheme.code.k, scheme.alpha, cpop, upload, work, rounds, *tolerance))
    return rows


def measure(scheme: Scheme, *, files: int = 3, down: Down | None = None, seed: int = 0) -> Cost | None:
    """The cost of real retrievals, or None if one cannot finish."""
    runs = _runs(scheme, files, seed, down=down)
    if not runs:
        return None
    cpop = mean(run.cpop for run in runs)
    upload = mean(Fraction(run.upload) for run in runs)
    # Every symbol that comes back is a sum over the mα rows of a shard.
    return Cost(cpop, upload, cpop * files * scheme.alpha, max(run.progress.layers for run in runs))


def _runs(scheme: Scheme, files: int, seed: int, down: Down | None = None, lying: Iterable[int] = ()) -> list[Run]:
    rng = random.Random(whole("seed", seed))
    size = 8 * scheme.code.k * scheme.alpha  # long enough that lies will not cancel by chance
    store = scheme.encode([rng.randbytes(size) for _ in range(whole("files", files, 2))], progress=False)
    count = KEYED_RUNS if isinstance(scheme, KeyedScheme) and scheme.key_space(files)[1] else 1
    attempts = (scheme.attempt(store, i % files + 1, down, lying=lying, seed=seed + i) for i in range(count))
    runs = list(takewhile(lambda run: not run.failure, attempts))
    return runs if len(runs) == count else []


def _tolerance(scheme: Scheme, files: int, seed: int) -> tuple[int, int, int | None]:
    n = scheme.code.n

    def most(survives: Callable[[int], object]) -> int:
        return next((count - 1 for count in range(1, n + 1) if not survives(count)), n)

    def ends(count: int) -> tuple[range, range]:
        return range(1, count + 1), range(n - count + 1, n + 1)

    silent = most(lambda i: all(_runs(scheme, files, seed, down=nodes) for nodes in ends(i)))
    lying = most(lambda b: all(_runs(scheme, files, seed, lying=nodes) for nodes in ends(b)))
    provable = audit(scheme, files=files).private is not None
    return silent, lying, most(lambda t: audit(scheme, t=t, files=files).private) if provable else None
