"""Element-wise arithmetic in GF(q).

Fields are numbered as in galois, which types the arrays that users see. The sums are done here with numpy, because
galois compiles for seconds in every new process, and a widget cannot wait for that.
"""

import math
import numbers
import reprlib
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..checks import whole
from ..checks.waiting import progress_bar
from .galois_classes import FieldArray, galois_class, is_galois_array, is_galois_class
from .integers import is_prime, prime_factors, primitive_root

Symbols = NDArray[Any]
"""Field elements as plain unsigned integers, in galois's numbering."""

LARGEST_PRIME = 2**31 - 1
LARGEST_EXTENSION = 2**16

# The usual fields' polynomials, by order, with the coefficients as digits in base p. In each field, x is primitive.
CONWAY = {4: 0x7, 8: 0xB, 16: 0x13, 32: 0x25, 64: 0x5B, 128: 0x83, 256: 0x11D, 512: 0x211}
CONWAY |= {1024: 0x46F, 2048: 0x805, 4096: 0x10EB, 8192: 0x201B, 16384: 0x40A9, 32768: 0x8035, 65536: 0x1002D}
CONWAY |= {9: 17, 25: 47, 27: 34, 49: 94, 81: 137, 121: 200, 125: 143, 169: 327, 243: 250}
CONWAY |= {289: 564, 343: 641, 361: 705, 529: 1017, 625: 747, 729: 908, 841: 1539, 961: 1863}


class Field:
    """A prime field, and what all fields share. Get one from `field_of`: there is one for each galois class."""

    def __init__(self, order: int, polynomial: int | None, primitive: int) -> None:
        self.order, self.polynomial, self.primitive = order, polynomial, primitive
        self.characteristic = prime_factors(order)[0]
        self.degree = round(math.log(order, self.characteristic))
        self.definition = order, polynomial
        self.dtype = np.min_scalar_type(order - 1)

    @cached_property
    def array_class(self) -> type[FieldArray]:
        """The galois class. A usual field has none, and galois is not imported, until this is asked for."""
        with progress_bar(f"Building {self}"):
            return galois_class(self.order, None)

    def __str__(self) -> str:
        return f"GF({self.order})"

    def __reduce__(self) -> tuple[Any, ...]:
        return field_of, self.definition

    def add(self, a: ArrayLike, b: ArrayLike) -> Symbols:
        if self.characteristic == 2:
            return np.asarray(np.asarray(a, self.dtype) ^ np.asarray(b, self.dtype))
        return self._reduce(np.asarray(a, np.int64) + np.asarray(b, np.int64))

    def subtract(self, a: ArrayLike, b: ArrayLike) -> Symbols:
        return self.add(a, self.negate(b))

    def negate(self, a: ArrayLike) -> Symbols:
        return np.asarray(a, self.dtype) if self.characteristic == 2 else self.multiply(a, self.characteristic - 1)

    def multiply(self, a: ArrayLike, b: ArrayLike) -> Symbols:
        return self._reduce(np.asarray(a, np.int64) * np.asarray(b, np.int64))

    def divide(self, a: ArrayLike, b: ArrayLike) -> Symbols:
        return self.multiply(a, self.power(b, -1))

    def power(self, a: ArrayLike, exponent: int) -> Symbols:
        a = np.asarray(a)
        return np.array([pow(x, exponent, self.order) for x in a.ravel().tolist()], self.dtype).reshape(a.shape)

    def _reduce(self, integers: Symbols) -> Symbols:
        return np.asarray(integers % self.characteristic, self.dtype)

    def typed(self, symbols: Symbols) -> FieldArray:
        """The same memory as a galois array, for users."""
        # Unlike `view`, this skips galois's range check, which takes longer than a node's whole product.
        return np.ndarray.__new__(self.array_class, symbols.shape, self.dtype, np.ascontiguousarray(symbols))

    def symbols(self, name: str, values: Any) -> Symbols:
        """Check a user's array. It is not copied if it is already in this field's integer type."""
        if is_galois_array(values) and field_of(type(values)).definition != self.definition:
            theirs = f"{type(values).name} with polynomial {type(values).irreducible_poly}"
            raise ValueError(f"{name} must be over the code's {self}, not over {theirs}: convert it with code.field(…)")
        try:
            array = np.asarray(values)
        except ValueError:
            raise ValueError(f"{name} must be rectangular: give every row the same length") from None
        huge = array.dtype == object and all(isinstance(value, numbers.Integral) for value in array.flat)
        if array.size and array.dtype.kind not in "iu" and not huge:
            raise TypeError(f"{name} must hold whole numbers from 0 to {self.order - 1}, not {reprlib.repr(values)}")
        always_fits = array.dtype.kind == "u" and 256**array.itemsize <= self.order
        if array.size and not always_fits and not 0 <= array.min() <= array.max() < self.order:
            outside = array.min() if array.min() < 0 else array.max()
            raise ValueError(f"{outside} in {name} is outside {self}: use the numbers 0 to {self.order - 1}")
        return array.astype(self.dtype, copy=False)


class ExtensionField(Field):
    """GF(p^m) by tables of logarithms. An element's digits in base p are its polynomial's coefficients."""

    def __init__(self, order: int, polynomial: int | None, primitive: int) -> None:
        super().__init__(order, polynomial, primitive)
        self.places = self.characteristic ** np.arange(self.degree)
        self.digits = (np.arange(self.order)[:, None] // self.places % self.characteristic).astype(np.uint16)
        powers = self._powers_of(primitive)
        # Zero's logarithm points past both periods of powers, into zeros, so a product needs no test for zero.
        self.log = np.full(self.order, 2 * len(powers), np.int32)
        self.log[powers] = np.arange(len(powers))
        self.exp = np.concatenate([powers, powers, np.zeros(2 * len(powers) + 1)]).astype(self.dtype)

    def _powers_of(self, primitive: int) -> Symbols:
        p, m = self.characteristic, self.degree
        times_x = np.eye(m, k=1, dtype=np.int64)
        times_x[-1] = -((self.polynomial or 0) // self.places) % p
        step = np.tile(self.digits[primitive].astype(np.int64), (m, 1))
        for row in range(1, m):
            step[row] = step[row - 1] @ times_x % p
        powers = np.eye(1, m, dtype=np.int64)
        while len(powers) < self.order - 1:
            powers, step = np.vstack([powers, powers @ step % p]), step @ step % p
        return powers[: self.order - 1] @ self.places

    def from_digits(self, digits: Symbols) -> Symbols:
        return np.asarray(digits % self.characteristic @ self.places, self.dtype)

    def add(self, a: ArrayLike, b: ArrayLike) -> Symbols:
        if self.characteristic == 2:
            return super().add(a, b)
        return self.from_digits(self.digits[np.asarray(a)] + self.digits[np.asarray(b)])

    def multiply(self, a: ArrayLike, b: ArrayLike) -> Symbols:
        # `take` refuses indices that are wider than the machine's own, which in a browser have 32 bits.
        return np.asarray(self.exp.take(self.log.take(np.asarray(a, np.intp)) + self.log.take(np.asarray(b, np.intp))))

    def power(self, a: ArrayLike, exponent: int) -> Symbols:
        a = np.asarray(a)
        powers = self.exp[self.log[a].astype(np.int64) * exponent % (self.order - 1)]
        return np.where(a == 0, exponent == 0, powers).astype(self.dtype)


FieldLike = int | type[FieldArray] | Field


def field_of(field: FieldLike, polynomial: int | None = None) -> Field:
    """The field of an order, or of a galois class. Without a polynomial it is galois's default, Conway's."""
    if isinstance(field, Field):
        return field
    if is_galois_class(field):
        return _field_of_class(field)
    return _field_of_order(whole("field (an order such as 256, or a galois.GF class)", field, 2), polynomial)


@cache
def _field_of_order(order: int, polynomial: int | None) -> Field:
    _check_supported(order)
    usual = _usual_field(order)
    if usual is not None and polynomial in (None, usual.polynomial):
        return usual
    with progress_bar(f"Building GF({order})"):
        return _field_of_class(galois_class(order, polynomial))


@cache
def _usual_field(order: int) -> Field | None:
    """What galois would choose for this order, where that is known without asking it."""
    if order in CONWAY:
        x = prime_factors(order)[0]  # its digits are 1, 0
        return ExtensionField(order, CONWAY[order], x)
    return Field(order, None, primitive_root(order)) if is_prime(order) else None


@cache
def _field_of_class(array_class: type[FieldArray]) -> Field:
    order, primitive = int(array_class.order), int(array_class.primitive_element)
    _check_supported(order)
    usual = _usual_field(order)
    if usual is not None and usual.array_class is array_class:
        return usual
    if array_class.degree == 1:
        field = Field(order, None, primitive)
    else:
        field = ExtensionField(order, int(array_class.irreducible_poly), primitive)
    field.array_class = array_class
    return field


def _check_supported(order: int) -> None:
    if order <= LARGEST_PRIME and len(prime_factors(order)) > 1:
        raise ValueError(
            f"there is no field GF({order}): the order must be a prime or a power of one, such as 5 or 256"
        )
    if order > LARGEST_PRIME or (order > LARGEST_EXTENSION and not is_prime(order)):
        raise ValueError(f"GF({order}) is not supported: use a prime up to 2^31 − 1, or a prime power up to 2^16")
