"""What galois imports of numba, which cannot run in a browser. This compiles nothing. A site packs it as numba.py."""

from collections.abc import Callable
from typing import Any

MODE = "python-calculate"


class _Type:
    """numba's types are called and indexed to spell a signature, which nothing here reads."""

    def __call__(self, *arguments: object, **options: object) -> "_Type":
        return self

    def __getitem__(self, shape: object) -> "_Type":
        return self

    def __getattr__(self, name: str) -> "_Type":
        return self


bool_ = int64 = types = _Type()
prange = range


def jit(*signatures: object, **options: object) -> Callable[[Any], Any]:
    return signatures[0] if signatures and hasattr(signatures[0], "__code__") else lambda function: function  # type: ignore[return-value]


def calculate_in_python(field: Any) -> None:
    """Leave this field of galois, and every later one, with the one mode that needs no compiler."""
    kind = type(field)
    kind.ufunc_modes, kind.default_ufunc_mode = [MODE], MODE
    field.compile(MODE)
