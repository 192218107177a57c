"""What the keywords of a scheme add to the paper: narrow pads, liars, a secret beyond pads, and shared rows.

The core calls the first four functions. Each part is imported only if a scheme asks for it.
"""

import copy
import inspect
from collections.abc import Mapping
from typing import TypeVar

import numpy as np

from ..checks import SettingError, coalitions_of, described, instance, whole
from ..core import Outgoing, Pads, Query, Scheme, Sender
from ..core.decoder import Decoder
from .secret import Secret

AnyScheme = TypeVar("AnyScheme", bound=Scheme)


def set_options(scheme: Scheme, liars: int, secret: Secret | None, coalitions: object, narrow: bool) -> None:
    scheme.liars = whole("liars", liars or scheme.liars)
    scheme.secret = Secret() if secret is None else secret
    instance("secret", scheme.secret, Secret, 'rp.Secret(files="ab", hide="permute")')
    scheme.coalitions = coalitions_of(coalitions, scheme.code.n)
    _check_narrow(narrow, scheme.secret)
    scheme.narrow = bool(narrow)


def pad_type(scheme: Scheme) -> type[Pads] | None:
    if not scheme.narrow:
        return None
    from .narrow import NarrowPads

    return NarrowPads


def decoder(scheme: Scheme) -> Decoder | None:
    if not scheme.liars:
        return None
    from .liars import decode_without_liars

    return decode_without_liars


def with_headers(queries: Mapping[int, Query], outgoing: Outgoing, sender: Sender) -> dict[int, Query] | None:
    """None if no query needs a header."""
    if not outgoing.reads and not any(symbol.is_shared for symbol in outgoing.table.symbols):
        return None
    from .headers import with_header

    return {node: with_header(query, node, outgoing, sender) for node, query in queries.items()}


def with_secret(scheme: AnyScheme, secret: Secret) -> AnyScheme:
    """A copy of the scheme that keeps another secret."""
    _check_narrow(scheme.narrow, secret)
    other = copy.copy(scheme)
    other.secret = secret
    return other


def watchers(scheme: Scheme) -> tuple[frozenset[int], ...] | None:
    """The scheme's `coalitions`, and by itself each node that is in none, for it still reads its own queries."""
    if scheme.coalitions is None:
        return None
    alone = set(range(1, scheme.code.n + 1)).difference(*scheme.coalitions)
    return *scheme.coalitions, *(frozenset([node]) for node in sorted(alone))


def offers_narrow(scheme: Scheme) -> bool:
    """Whether a scheme like this one can be made with `narrow=True`."""
    parameters = inspect.signature(type(scheme)).parameters.values()
    takes_it = any(each.name == "narrow" or each.kind is each.VAR_KEYWORD for each in parameters)
    return scheme.narrow or (scheme.secret.only_pads and takes_it)


def _check_narrow(narrow: object, secret: Secret) -> None:
    if not isinstance(narrow, bool | np.bool_):
        raise SettingError("narrow", f"must be True or False, not {described(narrow)}")
    if narrow and not secret.only_pads:
        raise SettingError(
            "narrow",
            f"is proved only where pads are the whole secret, and this scheme has {str(secret) or 'named files'}, "
            "which the rows that are sent could give away: leave narrow out",
        )
