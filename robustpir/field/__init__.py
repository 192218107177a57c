"""Finite fields on plain numpy arrays: arithmetic, linear algebra, secure sampling and one matrix product."""

# ruff: noqa: F401
# mypy: implicit-reexport
from .arithmetic import Field, FieldLike, Symbols, field_of
from .galois_classes import FieldArray, is_galois_array
from .integers import next_prime
from .linalg import inverse, left_null_space, rank, row_reduce
from .product import matmul
from .sampling import Randomness
