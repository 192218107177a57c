"""Pads that hide a query from t colluding nodes (the star product of Freij-Hollanti et al., arXiv:1611.02062)."""

from functools import lru_cache

from ..field import Symbols, row_reduce
from ..storage import Code, mds
from ..storage.information_sets import star_product
from ..table import Cell, Symbol, pad

LETTERS = "uvwxyz"


def require_reed_solomon(code: Code, purpose: str) -> None:
    if code.points is None:
        raise ValueError(
            f"{purpose} needs a Reed–Solomon code, and this {code} is not one: use "
            f"Code.reed_solomon({code.n}, {code.k}, field) with a field of more than {code.n} elements"
        )


@lru_cache(maxsize=4096)
def pad_at_nodes(code: Code, t: int, subquery: int) -> dict[int, Cell]:
    """A subquery's pad as each node gets it: Σ U_c·x_j^c over t uniform vectors, so any t nodes' are independent."""
    if t == 1:
        return dict.fromkeys(range(1, code.n + 1), pad(subquery))
    return shared_out(mds.vandermonde(code.gf, code.points or (), t), subquery)


def shared_out(query_code: Symbols, subquery: int) -> dict[int, Cell]:
    """Node j gets Σ U_c·D[c, j], over one uniform vector for each row of the query code's generator D."""
    rows = len(query_code)
    if rows <= len(LETTERS):
        vectors = [Symbol(letter, subquery) for letter in LETTERS[:rows]]
    else:
        vectors = [Symbol("u", (subquery - 1) * rows + row + 1) for row in range(rows)]
    return {node: Cell.combination(column, vectors) for node, column in enumerate(query_code.T.tolist(), 1)}


def interference_code(code: Code, t: int) -> Symbols:
    """A generator, with k + t − 1 rows, of the words that the answers to one pad make across the nodes."""
    if t == 1:
        return code.matrix
    powers = mds.vandermonde(code.gf, code.points or (), t)
    return row_reduce(code.gf, star_product(code.gf, code.matrix, powers))[0]
