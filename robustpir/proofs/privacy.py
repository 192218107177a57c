"""The core's proof by rank, for any pads and any coalitions, and with a shortcut for large tables."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations

from .. import shortcuts
from ..checks import within
from ..core import Leak, Pads, QueryTable, Run, Scheme, Sender, privacy
from ..core.privacy import Privacy
from ..field import Field
from ..options import watchers

TRIED_ANYWAY = 100  # a scheme that leaks usually does so at once, however many coalitions there are


def privacy_of(run: Run) -> Privacy | None:
    """None if the core's own proof is all that this run needs."""
    scheme, table, t = run.scheme, run.exact_table, max(1, run.scheme.t)
    if not scheme.secret.only_pads or doubt_about(scheme):
        return Privacy(None, None)
    is_the_papers = type(run.pads) is Pads and scheme.coalitions is None and not _names_files(table)
    if is_the_papers and not _is_large(table, math.comb(table.n, t)):
        return None
    leak = find_leak(table, scheme.code.gf, t, watchers(scheme), type(run.pads))
    return Privacy(leak is None, leak)


def doubt_about(scheme: Scheme) -> str | None:
    """Why the table does not tell what the nodes of this scheme see, if it does not."""
    sender = scheme.sender_type()
    if sender is not Sender and not sender.__module__.startswith("robustpir."):
        return f"the proof does not know what {sender.__name__} sends"
    for pads in scheme.pad_type().__mro__:
        if "rank_test" in vars(pads):
            break
        if vars(pads).keys() & {"with_fresh", "not_drawn", "queries", "vectors", "__getitem__"}:
            return f"{pads.__name__} changes the pads, and has no rank_test of its own"
    return None


def find_leak(
    table: QueryTable,
    field: Field,
    t: int,
    coalitions: Sequence[frozenset[int]] | None = None,
    pads: type[Pads] = Pads,
    repeats: int = 1,
) -> Leak | None:
    """A leak to any t nodes, or to one of `coalitions`. None proves that there is none. `table` is over `field`."""
    if _names_files(table):
        raise ValueError("this table is one draw of a scheme without pads, so it proves nothing: audit that scheme")
    size = t if coalitions is None else max(map(len, coalitions), default=0)
    if size == 0:
        return None
    if any(symbol.is_shared for symbol in table.symbols):  # they go into the answers, and hide nothing from a node
        from ..options.shared_rows import without_shared

        table = table.rewritten(without_shared)
    to_try = _coalitions_asked(table, t) if coalitions is None else coalitions
    count = math.comb(table.n, t) if coalitions is None else len(coalitions)
    if not _is_large(table, count * repeats):
        return privacy.find_leak(table, field, to_try, pads.rank_test(table))
    from ..shortcuts import fresh_pads

    return fresh_pads.find_leak(table, field, to_try, size, pads)


def find_leaks(table: QueryTable, field: Field, t: int, pads: type[Pads] = Pads) -> list[Leak]:
    """A leak for each node that learns the file alone; or else one to any t nodes, if there is one."""
    leak = find_leak(table, field, t, pads=pads)
    if leak is None:
        return []
    alone = (find_leak(table, field, 1, [frozenset([node])], pads) for node in range(1, table.n + 1))
    return list(filter(None, alone)) or [leak]


def _coalitions_asked(table: QueryTable, t: int) -> Iterator[frozenset[int]]:
    yield from coalitions_among([node for node in range(1, table.n + 1) if table.sent_to(node)], t)


def coalitions_among(nodes: Sequence[int], t: int) -> Iterator[frozenset[int]]:
    """Every set of t of the nodes, or all of them if they are fewer."""
    for tried, coalition in enumerate(combinations(nodes, min(t, len(nodes)))):
        if tried == TRIED_ANYWAY:
            within("NODE_SETS", math.comb(len(nodes), t), "there are {} coalitions", "audit chosen coalitions")
        yield frozenset(coalition)


def _is_large(table: QueryTable, coalitions: int) -> bool:
    return shortcuts.pays(table, repeats=max(1, coalitions // table.n))


def _names_files(table: QueryTable) -> bool:
    return any(symbol.file for symbol in table.symbols)
