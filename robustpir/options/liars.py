"""Finding the nodes that lied, from their answers alone: by Reed–Solomon decoding, or else by trying sets of nodes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from ..checks import within
from ..checks.words import counted
from ..codes.reed_solomon import ReedSolomon
from ..core import Position, Run
from ..core.decoder import cancel, decode
from ..core.elimination import Elimination
from ..field import Symbols, left_null_space, matmul, rank, row_reduce
from ..field.mds import vandermonde
from .correctable_codewords import Word, correctable_words


def decode_without_liars(run: Run) -> Run:
    if not run.elimination().decodable:
        return decode(run)  # which says what is lacking
    liars = find_liars(run.elimination(), run.answers(), run.scheme.liars)
    trusted = replace(run, liars=liars) if liars else run
    if liars is None or not trusted.elimination().decodable:
        raise run.error(f"the answers contradict each other beyond the {counted(run.scheme.liars, 'liar')} allowed for")
    return decode(trusted)


def find_liars(elimination: Elimination, answers: Mapping[Position, Symbols], most: int) -> frozenset[int] | None:
    """The fewest nodes whose answers account for every failed check, or None if `most` nodes cannot."""
    if not redundant(elimination) or not syndromes(elimination, answers).any():
        return frozenset()
    words = correctable_words(elimination.code, elimination.equations, most)
    if words is None:
        return _by_trying_sets(elimination, answers, most)
    return _word_by_word(words, answers, most)


def _word_by_word(words: Sequence[Word], answers: Mapping[Position, Symbols], most: int) -> frozenset[int] | None:
    """Correct one subquery's answers, take what they tell out of the later ones, and go on to the next."""
    liars: set[int] = set()
    left = np.array([answers[at] for word in words for at in word.cells])
    for word in words:
        field, nodes = word.code.field, [node for node, _ in word.cells]
        received, left = left[: len(nodes)], left[len(nodes) :]
        caught_before = {place for place, node in enumerate(nodes) if node in liars}
        lies = _lies_in(word.code, received, caught_before, most)
        if lies is None:
            return None
        for place, lie in lies.items():
            received[place] = field.subtract(received[place], lie)
            liars.add(nodes[place])
        left = field.subtract(left, matmul(field, word.share_of_later, received[: word.code.k]))
    return frozenset(liars) if len(liars) <= most else None


def _lies_in(code: ReedSolomon, received: Symbols, suspects: set[int], most: int) -> dict[int, Symbols] | None:
    """What was added at each suspect's place. Each column of `received` is a word, and a liar may spare some."""
    failed = matmul(code.field, code.checks, received)
    while len(suspects) <= most:
        places = sorted(suspects)
        lies, unexplained = _explained_by(code, places, failed)
        if not unexplained.any():
            return dict(zip(places, lies, strict=True))
        column = unexplained.any(axis=0).argmax()
        located = _located(code, failed[:, column], most)
        if located <= suspects:
            return None
        suspects = suspects | located
    return None


def _explained_by(code: ReedSolomon, places: list[int], failed: Symbols) -> tuple[Symbols, Symbols]:
    """Solve checks·lies = failed for lies at these places. The equations left over give zero if that is all."""
    if not places:
        return failed[:0], failed
    identity = np.eye(len(failed), dtype=code.field.dtype)
    reduced, _ = row_reduce(code.field, np.hstack([code.checks[:, places], identity]))
    solved = matmul(code.field, reduced[:, len(places) :], failed)
    return solved[: len(places)], solved[len(places) :]


def _located(code: ReedSolomon, syndrome: Symbols, most: int) -> set[int]:
    """Peterson's method. A polynomial σ of degree at most b vanishes at all the liars' points exactly when
    Σ_i σ_i·syndrome[i + m] = 0 for every m. So solve for σ, and see where every solution vanishes.
    """
    shifted = np.array([syndrome[i : len(syndrome) - most + i] for i in range(most + 1)])
    locators = left_null_space(code.field, shifted)
    at_points = matmul(code.field, locators, vandermonde(code.field, code.points, most + 1))
    return set(np.flatnonzero(~at_points.any(axis=0)).tolist())


def _by_trying_sets(elimination: Elimination, answers: Mapping[Position, Symbols], most: int) -> frozenset[int] | None:
    """Some nodes account for the syndromes if their columns of the parity checks span them."""
    field = elimination.code.gf
    node_of = np.array([node for node, _ in answers])
    nodes = np.unique(node_of).tolist()
    within("NODE_SETS", math.comb(len(nodes), most), "there are {} sets of liars to try", "tolerate fewer liars")
    parity, failed = parity_checks(elimination, list(answers)), syndromes(elimination, answers)
    _, independent = row_reduce(field, failed)
    for size in range(1, most + 1):
        for suspects in combinations(nodes, size):
            theirs = parity[:, np.isin(node_of, suspects)]
            if rank(field, np.hstack([theirs, failed[:, independent]])) == rank(field, theirs):
                return frozenset(suspects)
    return None


def redundant(elimination: Elimination) -> list[Position]:
    """The answers that the file does not need. Nothing is left of them unless a node has lied."""
    return [left.at for step in elimination.steps for left in step.remainders if not left.values]


def syndromes(elimination: Elimination, answers: Mapping[Position, Symbols]) -> Symbols:
    """What is left of each redundant answer when every unknown is cancelled. Honest answers leave zeros."""
    numbers = dict(answers)
    for step in elimination.steps:
        cancel(step, numbers)
    return np.array([numbers[at] for at in redundant(elimination)])


def parity_checks(elimination: Elimination, cells: Sequence[Position]) -> Symbols:
    """A row of weights for each check: so weighted, honest answers to `cells` add up to zero."""
    units = np.eye(len(cells), dtype=elimination.code.gf.dtype)  # they show how an error in each would appear
    return syndromes(elimination, dict(zip(cells, units, strict=True)))
