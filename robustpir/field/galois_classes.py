"""The one door to galois. Importing it takes over a second, so that waits until somebody wants one of its arrays."""

import importlib
import sys
import threading
from typing import TYPE_CHECKING, Any, TypeGuard

from .integers import prime_factors

_one_at_a_time = threading.Lock()

if TYPE_CHECKING:
    from galois import FieldArray as FieldArray
else:

    class _StandIn(type):
        def __instancecheck__(cls, values):
            return is_galois_array(values)

        def __subclasscheck__(cls, kind):
            return is_galois_class(kind)

    class FieldArray(metaclass=_StandIn):
        """Stands for `galois.FieldArray` in annotations and in `isinstance`."""


def is_galois_class(kind: object) -> TypeGuard[type[FieldArray]]:
    """Nothing can be one before galois has been imported."""
    base = getattr(sys.modules.get("galois"), "FieldArray", None)
    return base is not None and isinstance(kind, type) and issubclass(kind, base)


def is_galois_array(values: object) -> TypeGuard[FieldArray]:
    return is_galois_class(type(values))


def galois_class(order: int, polynomial: int | None) -> type[FieldArray]:
    """What `galois.GF` gives, without the seconds that it spends compiling in order to evaluate one polynomial."""
    if "galois" not in sys.modules:
        _import_galois()
    import galois

    p = prime_factors(order)[0]
    if polynomial is not None and polynomial >= order * p:  # galois would first spend minutes trying to factor it
        raise ValueError(f"the polynomial has too high a degree for GF({order}): give a number below {order * p}")
    with _one_at_a_time:
        # Classes are shared with the user's own code, so each gets back the mode that it had.
        existing = galois.FieldArray.__subclasses__()
        modes: dict[Any, Any] = {c: c.ufunc_mode for c in existing if c.characteristic == p}
        made: list[type[FieldArray]] = [galois.GF(p, compile="python-calculate")]
        try:
            made.append(galois.GF(order, irreducible_poly=polynomial, compile="python-calculate"))
        finally:
            for array_class in made:
                array_class.compile(modes.get(array_class, "auto"))
        return made[-1]


def _import_galois() -> None:
    """galois compiles with `cache=True` as it is imported, which would fail on a full disk or a read-only home."""
    try:
        from .numba_cache import forgiving
    except ModuleNotFoundError:  # in a browser, numba is a stand-in with no cache
        return
    with forgiving():
        importlib.import_module("galois")
