"""What galois imports of numba, which cannot run in a browser. This compiles nothing. A site packs it as numba.py."""

from types import FunctionType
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


def jit(*signatures: object, **options: object) -> Any:
    def uncompiled(function: Any) -> Any:
        function.py_func = function  # where numba keeps the original, which is what galois calls
        return function

    return uncompiled(signatures[0]) if signatures and isinstance(signatures[0], FunctionType) else uncompiled


def calculate_in_python(field: Any) -> None:
    """Hold every field of galois in the one mode that needs no compiler. Asking for another mode changes nothing."""
    kind = type(field)
    kind.ufunc_mode = kind.default_ufunc_mode = MODE
