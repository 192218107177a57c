"""Schemes side by side, measured from runs."""

import random
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import astuple, dataclass, field, replace
from fractions import Fraction
from itertools import takewhile

from ..checks import Down, analysed_files, first_silent_layers, instance, whole
from ..checks.waiting import progress_bar
from ..core import Code, Plan, RobustPIR, Run, Scheme, check_code
from ..options import with_secret
from ..options.secret import Listed, Outcome
from ..schemes.capacity import CapacityPIR
from ..schemes.chor import ChorTwoServers
from ..schemes.direct import AskDirectly
from ..schemes.everything import DownloadEverything
from ..schemes.fixed_redundancy import FixedRedundancyPIR
from ..schemes.staircase import StaircasePIR
from ..schemes.sun_jafar import BanawanUlukusPIR, SunJafarPIR
from ..schemes.symmetric import SymmetricPIR
from ..schemes.weak import WeakPIR
from .audit import audit
from .rows import Rows

# A scheme without pads has a random cost. Its mean is exact, over every key, or else a float from a sample.
MOST_KEYS, SAMPLED_KEYS = 200, 32
MOST_CELLS = 400  # in the table of a gallery's scheme whose α grows quickly with n
Mean = Fraction | float


@dataclass(frozen=True)
class Cost:
    """Means over real retrievals. Upload is in symbols; work is the nodes' multiplications for each file symbol."""

    cpop: Mean
    upload: Mean
    work: Mean
    rounds: int


@dataclass(frozen=True)
class Comparison:
    """The costs are None if the scheme cannot finish with the given nodes down."""

    scheme: str
    n: int
    k: int
    alpha: int
    cpop: Mean | None
    upload: Mean | None = field(metadata={"unit": "symbols"})
    work: Mean | None = field(metadata={"unit": "multiplications per file symbol"})
    rounds: int | None
    silent: int  # the most that it survived, trying the first nodes and the last
    lying: int  # likewise
    colluding: int | None  # the largest t that the audit proves; None if there are too many keys
    files: int  # a scheme that names its files is run on those, whatever was asked


def gallery(
    code: Code, nu: int = 1, t: int = 1, liars: int = 0, alpha: int | None = None, *, files: int | None = None
) -> list[Scheme]:
    """The built-in private schemes for an MDS code that these parameters allow, and the one that asks directly.

    Chor's has its own code, and fixed redundancy may. Sun–Jafar and Staircase-PIR run on n replicas. All serve any
    number of files but Sun–Jafar and Banawan–Ulukus, which come only if `files` is given and their tables are small.

    >>> [scheme.name for scheme in gallery(Code.reed_solomon(3, 2), nu=0, files=2)][-4:]
    ['SunJafarPIR', 'BanawanUlukusPIR', 'StaircasePIR', 'SymmetricPIR']
    """
    check_code(code)
    nu, t = whole("nu", nu), whole("t", t, 1)
    schemes: list[Scheme] = [RobustPIR(code, nu, t, alpha)]
    try:
        schemes.append(FixedRedundancyPIR.beside(code, nu, t, liars))
    except ValueError:
        if liars:  # no other scheme here corrects them
            raise
    schemes += [CapacityPIR(code), ChorTwoServers(), DownloadEverything(code), AskDirectly(code)]
    replicas = Code.replication(code.n, 256 if code.n < 256 else 65537)
    if files is not None:
        files = analysed_files(files)
        if SunJafarPIR.cells(replicas, files) <= MOST_CELLS:
            schemes.append(SunJafarPIR(replicas, files))
        if code.k > 1 and BanawanUlukusPIR.cells(code, files) <= MOST_CELLS:
            schemes.append(BanawanUlukusPIR(code, files))
    if StaircasePIR.cells(code.n, nu, t) <= MOST_CELLS:
        schemes.append(StaircasePIR(replicas, nu, t))
    return [*schemes, SymmetricPIR(code, nu, t, alpha)]


def compare(schemes: Iterable[Scheme], *, files: int = 3, down: Down | None = None, seed: int = 0) -> Rows[Comparison]:
    """Run each scheme on `files` files, as in `compare(rp.gallery(code, nu=2), down={1})`.

    >>> [str(row.cpop) for row in compare([ChorTwoServers(), DownloadEverything(Code.replication(2))], files=5)]
    ['2', '5']
    """
    if not isinstance(schemes, Iterable):
        raise TypeError("compare takes a list of schemes, such as rp.gallery(code, nu=2)")
    rows, schemes = Rows[Comparison](), list(schemes)
    for scheme in schemes:
        instance("each scheme", scheme, Scheme, "rp.example(2)")
    files, seed = analysed_files(files), whole("seed", seed)
    silent_from = first_silent_layers(down, max((scheme.code.n for scheme in schemes), default=0))
    with progress_bar("Comparing", len(schemes), "scheme") as bar:
        rows += [_compared(scheme, files, silent_from, seed) for scheme in bar.counting(schemes)]
    return rows


def _compared(scheme: Scheme, files: int, silent_from: dict[int, int], seed: int) -> Comparison:
    if isinstance(scheme, BanawanUlukusPIR | WeakPIR):
        with suppress(ValueError):  # its family has no member for so many files
            scheme = scheme.for_files(files)
    n, files = scheme.code.n, scheme.secret.m or files
    cost = measure(scheme, files=files, down={j: layer for j, layer in silent_from.items() if j <= n}, seed=seed)
    cpop, upload, work, rounds = astuple(cost) if cost else (None, None, None, None)
    tolerance = _tolerance(scheme, files, seed)
    name = f"{scheme.name}, narrow pads" if scheme.narrow else scheme.name
    return Comparison(name, n, scheme.code.k, scheme.alpha, cpop, upload, work, rounds, *tolerance, files)


def measure(scheme: Scheme, *, files: int = 3, down: Down | None = None, seed: int = 0) -> Cost | None:
    """The cost of real retrievals, or None if one cannot finish."""
    files, seed = scheme.secret.m or analysed_files(files), whole("seed", seed)
    choice = scheme.secret.choice
    exact = choice is None or choice.count(files) <= MOST_KEYS
    if choice is None:
        chances, variants = [Fraction(1)], [scheme]
    elif exact:
        outcomes = list(choice.outcomes(files, 1))
        chances = [outcome.chance for outcome in outcomes]
        variants = [_always(scheme, outcome.plan) for outcome in outcomes]
    else:
        chances, variants = [Fraction(1, SAMPLED_KEYS)] * SAMPLED_KEYS, [scheme] * SAMPLED_KEYS
    runs = finished_runs(variants, files, seed, down=down)
    if not runs:
        return None
    cpop = sum((chance * run.cpop for chance, run in zip(chances, runs, strict=True)), Fraction())
    upload = sum((chance * run.upload for chance, run in zip(chances, runs, strict=True)), Fraction())
    work = sum((chance * run.work for chance, run in zip(chances, runs, strict=True)), Fraction())
    figures = [figure if exact else float(figure) for figure in (cpop, upload, work)]
    return Cost(figures[0], figures[1], figures[2], max(run.progress.rounds for run in runs))


def _always(scheme: Scheme, plan: Plan) -> Scheme:
    """A copy whose draw always gives this plan."""
    return with_secret(scheme, replace(scheme.secret, choice=Listed([[Outcome(Fraction(1), plan)]])))


def finished_runs(
    variants: list[Scheme], files: int, seed: int, down: Down | None = None, lying: Iterable[int] = ()
) -> list[Run]:
    """A run of each variant of one scheme, or none if any fails."""
    rng, first = random.Random(seed), variants[0]
    size = 8 * first.code.k * first.alpha  # long enough that lies will not cancel by chance
    store = first.encode([rng.randbytes(size) for _ in range(files)], progress=False)
    attempts = (scheme.attempt(store, 1, down, lying=lying, seed=seed + i) for i, scheme in enumerate(variants))
    runs = list(takewhile(lambda run: not run.failure, attempts))
    return runs if len(runs) == len(variants) else []


def _tolerance(scheme: Scheme, files: int, seed: int) -> tuple[int, int, int | None]:
    n, tries = scheme.code.n, [scheme] * (8 if scheme.secret.choice else 1)

    def most(survives: Callable[[int], object]) -> int:
        return next((count - 1 for count in range(1, n + 1) if not survives(count)), n)

    def ends(count: int) -> tuple[range, range]:
        return range(1, count + 1), range(n - count + 1, n + 1)

    silent = most(lambda i: all(finished_runs(tries, files, seed, down=nodes) for nodes in ends(i)))
    lying = most(lambda b: all(finished_runs(tries, files, seed, lying=nodes) for nodes in ends(b)))
    provable = audit(scheme, files=files, liars=0).private is not None
    return silent, lying, most(lambda t: audit(scheme, t=t, files=files, liars=0).private) if provable else None
