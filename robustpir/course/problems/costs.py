"""Problems on what a retrieval costs, in symbols and in time."""

import math
from fractions import Fraction

from ... import bounds
from ...display.markup import subscript
from ..marking.sets import Problem
from .chance import Chance
from .parts import Keys, by_node, numbers, problem, which_nodes


def _code(chance: Chance, least_spare: int) -> tuple[int, int]:
    """An n and a k, with n − k at least `least_spare`."""
    k = chance.pick(5, 24)
    return k + least_spare + chance.pick(0, 9), k


def _a(n: int, k: int) -> str:
    """
    >>> _a(8, 2), _a(9, 2)
    ('an (8,2)', 'a (9,2)')
    """
    return f"{'an' if n in (11, 18) or str(n).startswith('8') else 'a'} ({n},{k})"


def layer_1_size(chance: Chance) -> Problem:
    common = chance.pick(2, 5)  # everyone has a factor to cancel
    k, spare = (common * factor for factor in chance.shuffled([2, 3, 5, 7, 11])[:2])
    n = k + spare
    sizes = {"α": bounds.alpha(n, k, 0), "d": bounds.subqueries(n, k, 0)}
    cells: Keys = {"cells": n * sizes["d"], "cPoP": bounds.cpop(n, k)}
    return problem(
        "The size of Layer 1",
        [f"Every node of {_a(n, k)} MDS code answers."],
        numbers(
            "Find the fewest stripes and subqueries with which nothing is wasted.",
            3,
            sizes,
            "kα = d(n−k) = LCM(k, n−k).",
        ),
        numbers("How many cells are answered, and at what price?", 3, cells, "nd cells come down for kα symbols."),
    )


def bill(chance: Chance) -> Problem:
    (n, k), i = _code(chance, 5), chance.pick(2, 3)
    size = (n - i - k) * chance.pick(11, 40)
    prices = {"none silent": bounds.cpop(n, k), f"{i} silent": bounds.cpop(n, k, i)}
    megabytes = {"MB": int(size * bounds.cpop(n, k, i))}
    return problem(
        "The bill",
        [f"The paper's scheme fetches a file of {size} MB from {_a(n, k)} MDS code. Every subquery is full."],
        numbers("Find the cPoP.", 2, prices, "It is nᵢ/(nᵢ−k), where nᵢ nodes answer."),
        numbers(f"How much comes down with {i} nodes silent?", 2, megabytes, "Multiply the size by the cPoP."),
    )


def buying_nodes(chance: Chance) -> Problem:
    k, i, over = chance.pick(11, 40), chance.pick(2, 6), chance.pick(3, 9)
    most = 1 + Fraction(2, over)
    n = i + math.ceil(k * most / (most - 1))
    working = f"nᵢ/(nᵢ−k) ≤ {most} needs nᵢ ≥ {most / (most - 1)}·k. Round up, and add the silent nodes."
    return problem(
        "Buying nodes",
        [f"A store has k = {k}, and the cPoP must be at most {most} even with {i} nodes silent."],
        numbers("Find the fewest nodes that will do.", 2, {"n": n}, working),
    )


def modest_alpha(chance: Chance) -> Problem:
    while True:
        (n, k), alpha = _code(chance, 4), chance.pick(2, 9)
        if k * alpha % (n - k):  # everyone has a short subquery
            break
    d = math.ceil(Fraction(k * alpha, n - k))
    price = bounds.worst_cpop(n, k, alpha)
    question = (
        f"On {_a(n, k)} MDS code with every node answering, files have only α = {alpha} stripes. So the last subquery "
        "is short: it goes to the k nodes that give its interference, and to one for each part that is left."
    )
    return problem(
        "A short subquery",
        [question],
        numbers(
            "How many subqueries, and how many cells?",
            2,
            {"d": d, "cells": k * alpha + k * d},
            "d = ⌈kα/(n−k)⌉, and kα + kd cells.",
        ),
        numbers(
            "Find its cPoP, and the proved limit for this code.",
            2,
            {"cPoP": price, "proved limit": bounds.cpop(n, k)},
            "The cells over kα, and n/(n−k).",
        ),
    )


def patterns(chance: Chance) -> Problem:
    n, racked = chance.pick(12, 40), chance.pick(4, 9)
    total = sum(math.comb(n, i) for i in range(3))
    untouched = sum(math.comb(n - racked, i) for i in range(3))
    counts = {"in all": total, "with a silent node in the rack": total - untouched}
    working = (
        f"There are 1 + n + n(n−1)/2 in all. Take away the same count for the {n - racked} nodes outside the rack."
    )
    return problem(
        "Counting patterns",
        [f"A sweep tries every failure pattern of at most 2 silent nodes among {n}. One rack holds {racked} of them."],
        numbers("How many patterns does it try? Count the one with nobody silent.", 5, counts, working),
    )


def deadline(chance: Chance) -> Problem:
    limit = 10 * chance.pick(8, 15)
    first = chance.shuffled(chance.distinct(6, 20, limit - 1) + chance.distinct(2, 300, 900))
    second = chance.distinct(8, 20, limit - 1)
    cut = [node for node, time in enumerate(first, 1) if time > limit]
    total = limit + max(time for node, time in enumerate(second, 1) if node not in cut)
    question = (
        f"Here are the latencies, in milliseconds, of the nodes of an (8,3) code. A layer asks all "
        f"nodes that are not cut, at once. It ends with the last answer, or at the deadline of {limit} ms."
    )
    working = f"Layer 1 lasts {limit} ms, and Layer 2 as long as its slowest live node. Waiting takes {max(first)} ms."
    return problem(
        "A deadline",
        [question, by_node({"Layer 1": first, "Layer 2": second})],
        which_nodes("Who is cut?", 2, cut, "Those that miss the deadline in Layer 1."),
        numbers("How long does the retrieval take?", 3, {"ms": total}, working),
        numbers("How much sooner is that than with no deadline?", 3, {"ms": max(first) - total}, working),
    )


def timeline(chance: Chance) -> Problem:
    limit, (frozen, killed) = 50 * chance.pick(6, 20), chance.distinct(2, 1, 7)
    times, noticed = chance.distinct(7, 20, 140), chance.pick(150, 290)
    slowest = max(time for node, time in enumerate(times, 1) if node not in (frozen, killed))
    question = (
        f"Seven workers hold a (7,2) code, and the deadline is {limit} ms. Node {frozen} is frozen from the start. "
        f"Node {killed} is killed as Layer 2 goes out, which the client notices {noticed} ms later. Each layer asks "
        "every node that is not cut, and a healthy node always takes this long."
    )
    ends = {"Layer 2": limit + noticed, "Layer 3": limit + noticed + slowest}
    working = f"Layer 1 lasts {limit} ms, Layer 2 {noticed} ms, and Layer 3 {slowest} ms."
    return problem(
        "A timeline",
        [question, by_node({"ms": times})],
        numbers("How many ms after the start does each layer end?", 4, ends, working),
        numbers(
            f"And when would Layer 3 end if node {killed} froze instead?",
            3,
            {"ms": 2 * limit + slowest},
            "A frozen node costs a whole deadline.",
        ),
    )


def traffic(chance: Chance) -> Problem:
    files, length = chance.pick(11, 60), 10 * chance.pick(11, 99)
    sent, answered = 5 * 2 + 4, 4 * 3  # two subqueries to five nodes, and a third to four
    question = (
        f"Five nodes hold {files} files of {6 * length} bytes over GF(256), with k = 2 and α = 3. One is frozen. "
        f"The client sends {sent} cells in two layers, and {answered} are answered."
    )
    return problem(
        "Bytes on the wire",
        [question],
        numbers("How large is one node's shard?", 3, {"bytes": files * 3 * length}, "It has mα rows of L = size/(kα)."),
        numbers(
            "How many bytes go each way?",
            4,
            {"up": sent * files * 3, "down": answered * length},
            "A query has mα symbols, and an answer L = size/(kα).",
        ),
    )


def collusion(chance: Chance) -> Problem:
    (n, k), t = _code(chance, 8), chance.pick(2, 5)
    prices = {"none silent": bounds.cpop(n, k, 0, t), "2 silent": bounds.cpop(n, k, 2, t)}
    return problem(
        "The price of collusion",
        [f"On {_a(n, k)} Reed–Solomon code, the pads hide the file from any t = {t} nodes."],
        numbers("Find the cPoP.", 3, prices, "It is nᵢ/(nᵢ−k−t+1), where nᵢ nodes answer."),
    )


def liars(chance: Chance) -> Problem:
    k, t, b, r = chance.pick(3, 20), chance.pick(1, 4), chance.pick(2, 4), chance.pick(1, 4)
    rho = chance.pick(3, 12)
    n = rho + k + t + 2 * b + r - 1
    question = (
        f"Fixed redundancy on {_a(n, k)} Reed–Solomon code withstands t = {t} colluding, b = {b} lying and "
        f"r = {r} silent nodes. It takes the first n − r answers."
    )
    keys: Keys = {"ρ": rho, "cPoP": Fraction(n - r, rho)}
    working = "ρ = n − (k + t + 2b + r − 1), and the cPoP is (n − r)/ρ."
    return problem(
        "The price of lies",
        [question],
        numbers("Find ρ, the room that a subquery has for the file, and the cPoP.", 3, keys, working),
    )


def stripes_and_costs(n: int, k: int, nu: int) -> Problem:
    silent = range(nu + 1)
    each = ", ".join(str(bounds.alpha(n - i, k, 0)) for i in silent)
    subqueries = {f"d{subscript(i)}": bounds.subqueries(n, k, nu, i) for i in silent}
    prices = {f"cPoP for i = {i}": bounds.cpop(n, k, i) for i in silent}
    return problem(
        "Stripes and costs",
        [f"For a ({n},{k}) code and ν = {nu}, find α. Then find dᵢ and the cPoP for each i from 0 to {nu}."],
        numbers("The stripes.", 1, {"α": bounds.alpha(n, k, nu)}, f"It is the LCM of the αᵢ = LCM(k, nᵢ−k)/k: {each}."),
        numbers("The subqueries of both layers, with i nodes silent.", 2, subqueries, "dᵢ = kα/(nᵢ−k), with nᵢ = n−i."),
        numbers("The price.", 2, prices, "cPoP = nᵢ/(nᵢ−k), with nᵢ = n−i."),
    )


def equations_of_the_paper(chance: Chance) -> Problem:
    while True:
        n, k = _code(chance, 4)
        if 20 <= bounds.alpha(n, k, 2) <= 400:  # neither trivial nor long
            return stripes_and_costs(n, k, 2)


def optimum(chance: Chance) -> Problem:
    n = chance.pick(7, 16)
    k, scale = chance.pick(2, n - 2), chance.pick(2, 9)
    size = scale * n * n
    least = {f"with {m} files": int(size * bounds.optimal_cpop(n, k, m)) for m in (2, 3)}
    gap = {"cPoP with pads": bounds.cpop(n, k), "the optimum": bounds.optimal_cpop(n, k, 2)}
    return problem(
        "The optimum",
        [f"Files of {size} symbols lie on {_a(n, k)} MDS code. Every node answers, and none collude."],
        numbers(
            "What is the least mean download of a private scheme, in symbols?",
            3,
            least,
            "The size times 1 + k/n + … + (k/n)^(m−1).",
        ),
        numbers("Compare the prices for 2 files.", 2, gap, "They are n/(n−k) and 1 + k/n."),
    )
