"""The universal ν-robust scheme of Theorem 1, and the paper's two examples.

Each node follows the protocol or is silent. The paper has two layers. Here a node may also fall silent in Layer 2 or
later, and then the rule of Layer 2 is applied again, to the cells that have just been lost.
"""

from fractions import Fraction
from functools import cache, cached_property, lru_cache

from ..checks import numbered, whole
from ..checks.words import counted, named
from ..field import Symbols, mds
from . import bounds, outside
from .cells import Cell, Symbol, pad, stripe
from .code import Code, require_mds, require_reed_solomon
from .planner import Assignment, Progress, assign, table_ii
from .run import RetrievalError
from .scheme import Scheme
from .table import Layer, QueryTable


class RobustPIR(Scheme):
    """The universal ν-robust scheme. With i ≤ ν nodes silent, cPoP = nᵢ/(nᵢ − κ), where κ = k + t − 1.

    ν only chooses the α that fills every subquery. With more silent nodes, or with an `alpha` of your own, the last
    subquery of a layer may have fewer parts, which costs a little more: see `rp.bounds.smallest_alpha`.

    `t` and `narrow` are not in the paper. Any `t` nodes may compare their queries. With `narrow`, a pad is random only
    on the stripes that its subquery touches, so the upload is smaller. Privacy and the download stay the same.

    >>> scheme = RobustPIR(Code.reed_solomon(5, 2), nu=2)
    >>> run = scheme.retrieve(scheme.encode([b"first", b"second"]), 2, down={1, 3})
    >>> run.file, run.cpop, run.table[4, 3]
    (b'second', Fraction(3, 1), u3+e1)
    """

    def __init__(self, code: Code, nu: int, t: int = 1, alpha: int | None = None, *, narrow: bool = False) -> None:
        require_mds(code)
        nu, t = whole("nu", nu), whole("t", t, 1)
        papers_alpha = bounds.alpha(code.n, code.k, nu, t)
        if t > 1:
            require_reed_solomon(code, f"privacy against t={t} colluding nodes")
        alpha = papers_alpha if alpha is None else whole("alpha", alpha, 1)
        outside.sizes.check_robust_scheme(code, nu, t, alpha, narrow)
        super().__init__(code, alpha=alpha, nu=nu, t=t, narrow=narrow)
        self.kappa = code.k + t - 1

    def plan(self, so_far: Progress) -> Layer | QueryTable:
        if not so_far.layers:
            return self._first_table
        if not so_far.lost_in(so_far.layers):
            return []
        require_live(so_far, self.code.k, self.t)
        return self.with_pads(self.layer_2(so_far), so_far)

    def layer_1(self) -> list[Assignment]:
        """Ask for each of the α stripes at k different nodes."""
        n, k = self.code.n, self.code.k
        if self.t == 1 and self.alpha % bounds.alpha(n, k, nu=0) == 0:
            return table_ii(n, k, self.alpha)
        # Table II does not fit this t or α. The rule of Layer 2 fits any, if we say that every part is missing.
        start = Progress.start(n)
        every_part = [stripe(s) for s in range(1, self.alpha + 1) for _ in range(k)]
        return assign(every_part, start.live, self.kappa, start.holders)

    def layer_2(self, so_far: Progress) -> list[Assignment]:
        """Ask the live nodes for the parts that the last layer lost."""
        return assign(so_far.missing, so_far.live, self.kappa, so_far.holders)

    def with_pads(self, assignments: list[Assignment], so_far: Progress) -> list[dict[int, Cell]]:
        """Add a fresh pad u_s to every cell of subquery s. This is what keeps each new query private."""
        layer, pad_of = [], cache(self._pad)
        for subquery, parts in enumerate(assignments, so_far.table.d + 1):
            fresh, cells = pad_of(subquery), {}
            for node, part in parts.items():
                if part is None:
                    cells[node] = fresh[node]  # u_s
                elif not isinstance(part, Cell):
                    raise TypeError(f"a part is a cell such as rp.stripe(1) or rp.pad(2), or None, not {part!r}")
                elif part[0].symbol.is_stripe:
                    cells[node] = fresh[node] + part  # case 1: u_s + e_j
                else:
                    earlier = pad_of(so_far.table.first_use[part[0].symbol])
                    cells[node] = fresh[node] + earlier[node]  # case 2: u_s + u_j
            layer.append(cells)
        return layer

    def _pad(self, subquery: int) -> dict[int, Cell]:
        return pad_at_nodes(self.code, self.t, subquery)

    @cached_property
    def _first_table(self) -> QueryTable:
        """Layer 1 is the same in every retrieval, so it is planned once."""
        start = Progress.start(self.code.n)
        return start.table.with_layer(self.with_pads(self.layer_1(), start))

    def _formula(self, down: int, files: int) -> Fraction | None:
        n, k = self.code.n, self.code.k
        return bounds.cpop(n, k, down, self.t) if n - down > self.kappa else None


def example(number: int) -> RobustPIR:
    """Example 1 stores A, B, A+B, A+2B over GF(3), with ν = 1. Example 2 adds A+3B, over GF(5), with ν = 2.

    The paper has two small mistakes here. Section II gives q = 5 for Example 1, where its introduction has GF(3). The
    text of Example 2 sends u3 to nodes 1 and 4, where its Table III has nodes 4 and 5.

    >>> example(2).table(down={1})  # Table III
           | layer 1 |       | layer 2
    node 1 | u1+e1   | u2    | -
    node 2 | u1      | u2+e1 | u3+u2
    node 3 | u1+e2   | u2+e3 | u3+e1
    node 4 | u1+e2   | u2+e3 | u3
    node 5 | u1      | u2    | u3
    """
    if numbered("example", number, 2) == 1:
        return RobustPIR(Code([[1, 0, 1, 1], [0, 1, 1, 2]], field=3), nu=1)
    return RobustPIR(Code([[1, 0, 1, 1, 1], [0, 1, 1, 2, 3]], field=5), nu=2)


def require_live(so_far: Progress, k: int, t: int) -> None:
    """A file needs k nodes, and hiding it from t of them needs t more (the paper's footnote 1)."""
    live = len(so_far.live)
    if live >= k + t:
        return
    if live < k:
        why = f"the code needs k = {k} to rebuild any file at all"
    elif t == 1:
        why = f"with exactly k = {k} nothing is redundant, and only downloading every file would be private"
    else:
        why = f"privacy against t = {t} nodes takes k + t − 1 = {k + t - 1} answers for the pad alone"
    raise RetrievalError(
        f"with {named('node', so_far.down)} silent, too few are left ({live} of the {k + t} needed): {why}. "
        f"Bring back {counted(k + t - live, 'node')}"
    )


@lru_cache(maxsize=4096)
def pad_at_nodes(code: Code, t: int, subquery: int) -> dict[int, Cell]:
    """A subquery's pad, as each node gets it. In the paper, every node gets the same u_s.

    Against t colluding nodes, node j gets u_s + x_j·v_s + x_j²·w_s + …, with t random vectors, so that the pads of any
    t nodes are independent. This is the star product scheme of Freij-Hollanti et al., arXiv:1611.02062.
    """
    if t == 1:
        return dict.fromkeys(range(1, code.n + 1), pad(subquery))
    return encoded_pad(mds.vandermonde(code.gf, code.points or (), t), subquery)


def encoded_pad(generator: Symbols, subquery: int) -> dict[int, Cell]:
    """Node j gets Σ_c generator[c, j]·U_c, with one random vector U_c for each row."""
    rows, letters = len(generator), "uvwxyz"
    if rows <= len(letters):
        vectors = [Symbol(letter, subquery) for letter in letters[:rows]]
    else:
        vectors = [Symbol("u", (subquery - 1) * rows + row + 1) for row in range(rows)]
    return {node: Cell.combination(column, vectors) for node, column in enumerate(generator.T.tolist(), 1)}
