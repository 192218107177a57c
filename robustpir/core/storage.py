"""The files, and the nodes that store them (Section II).

There are m files. Each is a k×α matrix, whose rows are its blocks and whose columns are its stripes:

               stripe 1   stripe 2   stripe 3
    block A    a_f1       a_f2       a_f3
    block B    b_f1       b_f2       b_f3

An entry is L symbols of GF(q), which the paper counts as one symbol of GF(q^ℓ). Every stripe is encoded by itself, so
node j stores a matrix W_j of mα rows, which we call its shard. Row (f − 1)α + s belongs to stripe s of file f. The node
answers a query matrix Q_j by Q_j·W_j.
"""

import hashlib
import math
import secrets
from collections.abc import Callable, Generator, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import DTypeLike

from ..checks import numbered, whole, within
from ..checks.files import as_bytes, file_number, files_by_name
from ..checks.waiting import progress_bar
from ..checks.words import counted
from ..field import Field, FieldArray, Symbols, inverse, matmul, packing, row_reduce
from ..field.product import allocate, expect
from . import outside
from .code import Code

File = bytes | FieldArray


@dataclass(frozen=True)
class Entry:
    name: str
    size: int  # in bytes, or in symbols for a file of symbols
    digest: str  # SHA-256, by which the client checks what it has decoded


@dataclass(frozen=True)
class Catalogue:
    """What everyone knows about the files. Zeros make each file as long as the longest, so a length tells nothing."""

    code: Code
    alpha: int
    length: int  # L
    entries: tuple[Entry, ...]
    shape: tuple[int, ...] | None = None  # of one file, if the files are symbols and not bytes

    @property
    def m(self) -> int:
        return len(self.entries)

    @property
    def names(self) -> list[str]:
        return [entry.name for entry in self.entries]

    @property
    def file_symbols(self) -> int:
        return self.code.k * self.alpha * self.length

    def number(self, file: int | str | bytes) -> int:
        """The index f of a file that is given by its number or by its name."""
        return file_number(file, self._numbers)

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {entry.name: number for number, entry in enumerate(self.entries, 1)}

    def to_blocks(self, content: bytes | Symbols) -> Symbols:
        """A file as k rows, each with the α stripes of one block."""
        symbols = packing.to_symbols(self.code.gf, content) if isinstance(content, bytes) else content.ravel()
        if len(symbols) < self.file_symbols:
            symbols = np.concatenate([symbols, np.zeros(self.file_symbols - len(symbols), symbols.dtype)])
        return symbols.reshape(self.code.k, -1)

    def from_blocks(self, file: int, blocks: Symbols) -> bytes | Symbols | None:
        """The file in `blocks`, or None if that is not what was stored."""
        entry = self.entries[file - 1]
        content = blocks.reshape(self.shape) if self.shape else packing.to_bytes(self.code.gf, blocks, entry.size)
        return content if _digest(content) == entry.digest else None


class Node:
    """A node has its shard, and sees its own queries. The paper's queries use neither `key` nor `memory`."""

    def __init__(self, field: Field, shard: Symbols, key: int) -> None:
        self.field, self.shard = field, shard
        self.key = key  # a secret that all nodes have, and no client
        self.memory: dict[Any, Any] = {}  # what one query leaves for a later one


@dataclass(frozen=True, eq=False)
class Query:
    """All that one node is sent in one layer: the d×mα matrix Q_j. A variant can send a subclass."""

    matrix: Symbols
    # Headers, which the paper's queries do not have.
    masks: tuple[Any, ...] = ()
    read: int | None = None
    ticket: Any = None

    def answer(self, node: Node) -> Symbols:
        """Q_j·W_j, which has a row of L symbols for each row of the query."""
        return matmul(node.field, self.matrix, node.shard)

    @property
    def answers(self) -> int:
        """How many rows should come back."""
        return len(self.matrix)

    @property
    def size(self) -> int:
        """How many symbols are sent."""
        return self.matrix.size

    @property
    def shape(self) -> tuple[int, ...]:
        return self.matrix.shape

    def for_users(self, field: Field) -> "FieldArray | Query":
        """What a user's own code gets: a galois array, if a matrix says all about this query."""
        return field.typed(self.matrix) if type(self) is Query else self

    def checked(self, node: Node) -> Self:
        """The same query, or an error if a user's code has made one that does not fit this node."""
        matrix = node.field.symbols("the query matrix", self.matrix)
        if matrix.shape[1:] != node.shard.shape[:1]:
            raise ValueError(
                f"the query matrix must be d×mα, a row of {len(node.shard)} symbols for each query, not of "
                f"shape {matrix.shape}: write a single query as [query]"
            )
        return replace(self, matrix=matrix)

    def __len__(self) -> int:
        return len(self.matrix)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Query):
            return NotImplemented
        return type(other) is type(self) and np.array_equal(self.matrix, other.matrix)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Symbols:
        return np.array(self.matrix, dtype, copy=copy)


class Store:
    """Encoded files on n nodes in this process. Get one from `scheme.encode`.

    `shards[j]` is node j's mα×L matrix W_j. Stripe s of file f is its row (f − 1)α + s, counted from 1.

    >>> import robustpir as rp
    >>> store = rp.example(1).encode([[[1], [2]], [[0], [1]]])  # two files, of k = 2 blocks of one symbol
    >>> store.shards[3].tolist(), store.catalogue.m
    ([[0], [1]], 2)
    """

    def __init__(self, code: Code, alpha: int, files: Any, *, progress: bool = True) -> None:
        alpha = whole("alpha", alpha, 1)
        with progress_bar("Taking digests", shown=progress):
            catalogue, contents = describe(code, alpha, files)
        self.catalogue = catalogue
        m, length = catalogue.m, catalogue.length
        size = code.n * m * alpha * length * code.gf.dtype.itemsize
        what = "with every file padded to the longest, the shards would take {} bytes"
        within("STORE_BYTES", size, what, "store fewer files, or cut the longest into pieces")

        shards = allocate(code.gf, (code.n, m, alpha * length))
        with progress_bar("Encoding", m, "file", shown=progress) as bar:
            expect(code.gf, m * alpha * length * code.k * code.n)  # much work loads a faster product
            for index in bar.counting(range(m)):
                code.encode_into(catalogue.to_blocks(contents[index]), shards[:, index])
        self.nodes_key = secrets.randbits(256)
        self._nodes = [Node(code.gf, shard, self.nodes_key) for shard in shards.reshape(code.n, m * alpha, length)]

    @property
    def shards(self) -> "PerNode":
        return PerNode(self.catalogue.code, self._shard_of)

    def _shard_of(self, node: int) -> Symbols:
        return self._nodes[node - 1].shard

    def replies(self, layer: int, queries: Mapping[int, Query]) -> Generator[tuple[int, Symbols], None, None]:
        """Each node's answer in turn. This is how `scheme.retrieve` asks the nodes."""
        with progress_bar(f"Answering Layer {layer}", len(queries), "node") as bar:
            for node, query in bar.counting(queries.items()):
                yield node, query.answer(self._nodes[node - 1])

    def exchange(self, layer: int, queries: Mapping[int, Any]) -> Generator[tuple[int, Any], None, None]:
        """The same for a user's own code, by way of `answer`."""
        with progress_bar(f"Answering Layer {layer}", len(queries), "node") as bar:
            for node, query in bar.counting(queries.items()):
                yield node, self.answer(node, query)

    def answer(self, node: int, queries: Any) -> FieldArray:
        """Q_j·W_j: what a node returns for a d×mα query matrix, or for what a `Client` hands out for it.

        >>> import robustpir as rp
        >>> store = rp.example(1).encode([[[1], [2]], [[0], [1]]])
        >>> store.answer(2, [[1, 0], [1, 1]]).tolist()  # node 2 holds 2 and 1, in GF(3)
        [[2], [0]]
        """
        asked = self._nodes[numbered("node", node, len(self._nodes)) - 1]
        query = queries if isinstance(queries, Query) else Query(queries)
        return asked.field.typed(query.checked(asked).answer(asked))

    def files(self) -> dict[str, Any]:
        """Every file, rebuilt from the shards of k independent nodes, with no privacy.

        >>> import robustpir as rp
        >>> rp.example(2).encode({"a.txt": b"one", "b.txt": b"two"}).files()
        {'a.txt': b'one', 'b.txt': b'two'}
        """
        catalogue, code = self.catalogue, self.catalogue.code
        _, columns = row_reduce(code.gf, code.matrix)
        with progress_bar("Rebuilding files"):
            coded = np.array([self._nodes[column].shard.ravel() for column in columns])
            blocks = matmul(code.gf, inverse(code.gf, code.matrix.T[columns]), coded).reshape(code.k, catalogue.m, -1)
            files = {name: catalogue.from_blocks(f, blocks[:, f - 1]) for f, name in enumerate(catalogue.names, 1)}
        for name, file in files.items():
            if file is None:
                raise ValueError(f"the shards of {name} no longer match its digest: encode the files again")
        return files

    def __repr__(self) -> str:
        c = self.catalogue
        files = counted(c.m, "file")
        return f"Store of {files} in a {c.code}, α = {c.alpha}: each node holds {c.m * c.alpha:,}×{c.length:,} symbols"

    def _repr_html_(self) -> str:
        return outside.summaries.store_html(self)


class PerNode(Mapping[int, FieldArray]):
    """A matrix for each node, looked up by the node's number. Each is made when it is first asked for."""

    def __init__(self, code: Code, make: Callable[[int], Symbols]) -> None:
        self._code, self._make = code, make
        self._made: dict[int, Symbols] = {}

    def plain(self, node: int) -> Symbols:
        """A node's matrix as a numpy array, where `self[node]` is a galois array."""
        if numbered("node", node, len(self)) not in self._made:
            self._made[node] = self._make(node)
        return self._made[node]

    def __getitem__(self, node: int) -> FieldArray:
        return self._code.gf.typed(self.plain(node))

    def __iter__(self) -> Iterator[int]:
        return iter(range(1, len(self) + 1))

    def __len__(self) -> int:
        return self._code.n

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Mapping) or set(self) != set(other):
            return False
        return all(np.array_equal(self[node], other[node]) for node in self)

    def __repr__(self) -> str:
        return "\n".join(f"node {node}:\n{self.plain(node)}" for node in self)

    def _repr_html_(self) -> str:
        return outside.summaries.matrices_html(self)


def describe(code: Code, alpha: int, files: Any) -> tuple[Catalogue, list[bytes] | list[Symbols]]:
    """Check a user's files, and return their catalogue and their contents."""
    given = files_by_name(files)
    contents: list[bytes] | list[Symbols]
    if all(isinstance(content, np.ndarray | list | tuple) for content in given.values()):
        contents = _files_of_symbols(code, alpha, given)
        shape, sizes = contents[0].shape, [content.size for content in contents]
        longest = sizes[0]
    else:
        contents = [as_bytes(name, content) for name, content in given.items()]
        shape, sizes = None, [len(content) for content in contents]
        longest = packing.symbols_needed(code.gf, max(sizes))
    length = max(1, math.ceil(longest / (code.k * alpha)))
    entries = tuple(map(Entry, given, sizes, map(_digest, contents)))
    return Catalogue(code, alpha, length, entries, shape), contents


def _files_of_symbols(code: Code, alpha: int, given: Mapping[str, Any]) -> list[Symbols]:
    contents = [code.gf.symbols(name, content) for name, content in given.items()]
    for name, content in zip(given, contents, strict=True):
        fits = content.shape[:2] == (code.k, alpha) and content.ndim <= 3 and content.size
        if not fits or content.shape != contents[0].shape:
            raise ValueError(
                f"files of symbols must all be k×α = {code.k}×{alpha} (or all k×α×L), but {name} has shape "
                f"{content.shape}: reshape it, or store bytes"
            )
    return contents


def _digest(content: bytes | Symbols) -> str:
    return hashlib.sha256(content if isinstance(content, bytes) else np.ascontiguousarray(content).data).hexdigest()
