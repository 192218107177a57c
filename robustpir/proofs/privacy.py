"""The core's proof by rank, for any pads and any coalitions, and with a shortcut for large tables."""

import math
from collections.abc import Iterable, Iterator, Sequence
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
    leak = leak_in_run(run, type(run.pads))
    return Privacy(leak is None, leak)


def leak_in_run(run: Run, pads: type[Pads]) -> Leak | None:
    scheme = run.scheme
    return find_leak(run.exact_table, scheme.code.gf, max(1, scheme.t), watchers(scheme), pads, sent=run.sent_table)


def doubt_about(scheme: Scheme) -> str | None:
    """Why the table does not tell what the nodes of this scheme see, if it does not."""
    if getattr(scheme.draw_plan, "__func__", None) is not Scheme.draw_plan:
        return "the proof does not know which plan draw_plan gives for each file: describe that with rp.Secret"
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
    *,
    sent: QueryTable | None = None,
    repeats: int = 1,
) -> Leak | None:
    """A leak to any t nodes, or to one of `coalitions`. None proves that there is none. `table` is over `field`, and
    `sent` holds those of its cells that were sent, if not all were.
    """
    if _names_files(table):
        raise ValueError("this table is one draw of a scheme without pads, so it proves nothing: audit that scheme")
    size = t if coalitions is None else max(map(len, coalitions), default=0)
    if size == 0:
        return None

    def to_try() -> Iterable[frozenset[int]]:
        return _coalitions_asked(table, t) if coalitions is None else coalitions

    sent = sent or table
    count = math.comb(table.n, t) if coalitions is None else len(coalitions)
    if _is_large(table, count * repeats):
        from ..shortcuts import fresh_pads

        leak = fresh_pads.find_leak(table, field, to_try(), size, pads)
        if leak is None or all(sent[at] is not None for at in leak.weights):
            return leak
    return privacy.find_leak(sent, field, to_try(), pads.rank_test(table))


def find_leaks(
    table: QueryTable, field: Field, t: int, pads: type[Pads] = Pads, sent: QueryTable | None = None
) -> list[Leak]:
    """A leak for each node that learns the file alone; or else one to any t nodes, if there is one."""
    leak = find_leak(table, field, t, pads=pads, sent=sent)
    if leak is None:
        return []
    alone = (find_leak(table, field, 1, [frozenset([node])], pads, sent=sent) for node in range(1, table.n + 1))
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
