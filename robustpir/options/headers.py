"""What a request says besides its matrix."""

from ..core import Outgoing, Query, Sender
from .extended_query import ExtendedQuery, Ticket
from .shared_rows import mask_of


def with_header(query: Query, node: int, outgoing: Outgoing, sender: Sender) -> Query:
    """A header depends only on this node's own cells and reads, for the audit looks at nothing else."""
    masks, read = tuple(map(mask_of, outgoing.cells_of[node])), outgoing.reads.get(node)
    if not any(masks) and read is None:
        return query
    ticket = Ticket(sender.number, None if sender.seed is None else int(sender.seed))
    return ExtendedQuery(query.matrix, masks if any(masks) else (), read, ticket)
