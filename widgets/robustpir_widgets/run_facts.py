"""What several views work out about a run, where schemes differ: names, unread cells, unsent rows and verdicts."""

from collections.abc import Container, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

import numpy as np

import robustpir as rp
from robustpir.toolkit import (
    Bottleneck,
    Cell,
    DecodingStep,
    Fact,
    Listed,
    Notation,
    Position,
    Symbol,
    sends_ahead,
    shared_rows,
    stripes_sent,
)

from .reasons import Reason, reasons

UNSENT = "·"  # in place of a symbol that narrow pads leave out


def notation(run: rp.Run) -> Notation:
    return Notation(run.catalogue.code, run.wanted, named_files=bool(run.scheme.secret.files))


def stripe(run: rp.Run, number: int, file: int | None = None) -> Symbol:
    """A stripe of a file, by default the wanted one, as this run's table writes it."""
    file, letters = file or run.wanted, run.scheme.secret.files
    other = None if file == run.wanted else file
    return Symbol(letters[file - 1], number, other, role="stripe") if letters else Symbol("e", number, other)


def file_label(secret: rp.Secret, file: int) -> str:
    """Its letter, if the scheme gives it one, or else its number."""
    return secret.files[file - 1] if secret.files else str(file)


def file_name(run: rp.Run, file: int) -> str:
    return f"file {file_label(run.scheme.secret, file)}"


def layers_read(run: rp.Run) -> int:
    """All of them, unless they were sent ahead."""
    return run.progress.rounds if sends_ahead(run.scheme) else run.progress.layers


def unread(run: rp.Run) -> frozenset[Position]:
    """The cells that were sent ahead, and whose answers the client never asked for."""
    layers = range(layers_read(run) + 1, run.progress.layers + 1)
    return frozenset(at for layer in layers for at in run.progress.lost_in(layer))


def not_awaited(run: rp.Run, silent: Container[int]) -> frozenset[Position]:
    """The cells that have no answer although their node did not fail."""
    return run.progress.unawaited(silent) | unread(run)


def replacing(run: rp.Run, progress: rp.Progress) -> dict[Position, Reason]:
    """Why the cells of later layers are there. Those that were sent ahead, or that sum named files, replace nothing."""
    if sends_ahead(run.scheme) or run.scheme.secret.files:
        return {}
    return reasons(progress, run.catalogue.code)


def as_sent(run: rp.Run, cell: Cell | None, vector: np.ndarray) -> tuple[int | str, ...]:
    """The start of a cell's vector, with a dot for each symbol that is left out."""
    stripes, alpha = stripes_sent(run, cell or Cell()), run.catalogue.alpha
    return tuple(value if row % alpha + 1 in stripes else UNSENT for row, value in enumerate(vector.tolist()))


def steps_done(run: rp.Run, count: int) -> tuple[DecodingStep, ...]:
    return run.steps[:count] if count else ()  # working out the steps takes time, so it waits until one is needed


def solved(run: rp.Run, steps: int) -> dict[int, tuple[Fact, ...]]:
    """The k blocks of each stripe that has been decoded after so many steps."""
    k = run.catalogue.code.k
    return {
        symbol.number or 1: step.found[i * k : (i + 1) * k]
        for step in steps_done(run, steps)
        if step.kind == "stripe"
        for i, symbol in enumerate(step.unknowns)
    }


def is_padded(run: rp.Run) -> bool:
    """Whether the wanted file is shorter than another one. Zeros then make it as long."""
    sizes = [entry.size for entry in run.catalogue.entries]
    return sizes[run.wanted - 1] < max(sizes)


def is_drawn(run: rp.Run) -> bool:
    """Whether another draw could have cost more, or less."""
    choice = run.scheme.secret.choice
    return choice is not None and choice.count(run.catalogue.m) > 1


def files_audited(scheme: rp.Scheme, stored: int) -> int:
    """The number of files that are stored, as far as an audit can take it."""
    return scheme.secret.m or max(2, min(stored, rp.limits.ANALYSED_FILES))


def report(run: rp.Run, down: Mapping[int, int]) -> rp.Report | None:
    """The audit, where it has something to say that the run has not: of a secret beyond pads, or of shared rows.

    None for a scheme that lists keys, which can take long.
    """
    secret = run.scheme.secret
    if secret.only_pads and not shared_rows(run.table):
        return None
    if not isinstance(secret.choice, Listed | None):
        return None
    return _audited(run.scheme, tuple(sorted(down.items())), files_audited(run.scheme, run.catalogue.m))


@lru_cache(maxsize=64)
def _audited(scheme: rp.Scheme, down: tuple[tuple[int, int], ...], files: int) -> rp.Report | None:
    try:
        return rp.audit(scheme, down=dict(down), liars=0, files=files)
    except ValueError:  # past a limit: the run can still be shown
        return None


def expected_cpop(run: rp.Run) -> Fraction | None:
    """What theory gives or, for a draw among tables with no formula, their mean."""
    formula = run.scheme.formula(len(run.down), run.catalogue.m)
    if formula or not is_drawn(run):
        return formula
    audited = report(run, run.progress.cut_in)
    return audited.cpop if audited is not None and audited.decodable is not False else None


def bottleneck(run: rp.Run, down: frozenset[int]) -> Bottleneck | None:
    """The nodes that make a retrieval dear or impossible, if the scheme can tell. If the load is even, there are no
    such nodes, but with some down there is still a reason.
    """
    if not isinstance(run.scheme, rp.AnyCodePIR):
        return None
    found = _bottleneck(run.scheme, down)
    if not found.possible and not run.failure:  # nodes that stopped late had given enough
        return None
    if not found.possible or len(found.nodes) + len(down) < run.table.n:
        return found
    return replace(found, nodes=frozenset()) if down else None


@lru_cache(maxsize=256)
def _bottleneck(scheme: rp.AnyCodePIR, down: frozenset[int]) -> Bottleneck:
    return scheme.bottleneck(down)


def sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."
