"""Reading a code's name as people type it: "LRC(12, 2, 2)", "Reed–Solomon [16,12]", "product(rs(3,2), rs(3,2))"."""

import re
import reprlib
import unicodedata
from itertools import accumulate
from math import comb
from typing import NamedTuple

from ..checks import instance

FORMS = {
    "rs": "rs(n,k)",
    "replication": "replication(n)",
    "lrc": "lrc(k,l,g)",
    "hamming": "hamming(r)",
    "rm": "rm(r,m)",
    "product": "product(code,code)",
}
ALIASES = {"reedsolomon": "rs", "reedmuller": "rm"} | dict.fromkeys(("rep", "repetition", "replicas"), "replication")
LETTERS = {"rs": ["nk"], "replication": ["n"], "lrc": ["klg", "klr"], "hamming": ["r", "nk"], "rm": ["rm"]}
DATA_AND_PARITY = "For a store's 6 data and 3 parity nodes (k=6 m=3, or EC 6+3), write rs(6+3)"
LONGEST = 200
_HDFS = re.compile(r"\W*rs(?:-legacy)?-([0-9]+)-([0-9]+)(-[0-9]+k)?(?: code)?\W*")


class Name(NamedTuple):
    family: str
    numbers: tuple[int, ...] = ()
    factors: tuple["Name", ...] = ()

    @property
    def is_binary(self) -> bool:
        """Whether the textbook's code is over GF(2)."""
        return self.family in ("hamming", "rm") or any(factor.is_binary for factor in self.factors)

    def __str__(self) -> str:
        return f"{self.family}({','.join(map(str, self.factors or self.numbers))})"


def read_name(text: str, nodes: int | None = None) -> Name:
    """The number of `nodes`, if it is known, decides between the two meanings of a name such as RS-6-3.

    >>> print(read_name("Reed–Solomon [16, 12]"), read_name("RS(3,2) × rs(3,2)"), read_name("LRC 12 2 2"))
    rs(16,12) product(rs(3,2),rs(3,2)) lrc(12,2,2)
    """
    instance("a code's name", text, str, '"lrc(12,2,2)"')
    try:
        if len(text) > LONGEST:
            raise ValueError(f"a name has at most {LONGEST} characters")
        if re.search(r"gf\(?[0-9]", _plain(text)):
            raise ValueError("a name has no field in it: give that apart, with field=, --field or the GF box")
        return _of_a_store(text, nodes) or _name(_plain(text))
    except ValueError as error:
        raise ValueError(f"cannot read the code {reprlib.repr(text)}: {error}") from None


def _of_a_store(text: str, nodes: int | None) -> Name | None:
    """Storage systems count a code's data and parity nodes, where textbooks give n and k."""
    if hdfs := _HDFS.fullmatch(re.sub("[-‐‑–—−_]", "-", text.lower())):
        first, second = int(hdfs[1]), int(hdfs[2])
        if hdfs[3] or nodes == first + second or first < second:  # only HDFS adds the size of a cell
            return Name("rs", (first + second, first))
        if nodes != first:
            raise ValueError(
                f"write rs({first}+{second}) for {first} data and {second} parity nodes, as HDFS means it, "
                f"or rs({first},{second}) for {first} nodes in all"
            )
    if ceph := re.fullmatch(r"(?:plugin=)?lrc\(?((?:[kml]=[0-9]+,?){3})\)?", _plain(text)):
        given = {letter: int(number) for letter, number in re.findall(r"([kml])=([0-9]+)", ceph[1])}
        if len(given) == 3 and given["l"]:
            k, m, groups = given["k"], given["m"], (given["k"] + given["m"]) // given["l"]
            raise ValueError(
                "in Ceph, l is the size of a group, and the groups also hold the m parities, so give that code by its "
                f"generator. The nearest name is lrc({k},{groups},{m}), which also has {k + m + groups} nodes"
            )
    return None


def _plain(text: str) -> str:
    """Lower case, round brackets, and no spaces, quotes, hyphens, full stop or word "code"."""
    text = unicodedata.normalize("NFKC", text).lower().strip().strip("\"'“”‘’")
    text = re.sub(r"(?<=[^(,])\s+code\b|\.$", "", text)
    if re.fullmatch(r"[a-z_-]+?([-_][0-9]+)+", text):  # as in LRC-12-2-2
        text = re.sub(r"[-_](?=[0-9])", " ", text)
    text = text.translate(str.maketrans("[];×*⊗", "(),xxx"))
    text = re.sub(r"(?<=[0-9])\s+(?=[0-9])", ",", text)
    return re.sub(r"\s|(?<=[a-z])[-‐–—_](?=[a-z])", "", text)


def _name(text: str) -> Name:
    *left, right = _split(text, "x")
    if left and left[-1].endswith(")"):
        return Name("product", factors=(_name("x".join(left)), _name(right)))
    match = re.fullmatch(r"([a-z]+)(?:\((.*)\)|([0-9,]*))", text)
    family = ALIASES.get(match[1], match[1]) if match else None
    if not match or family not in FORMS:
        raise ValueError(f"write one of {', '.join(FORMS.values())}, such as lrc(12,2,2). {DATA_AND_PARITY}")
    arguments = _split(match[2] or match[3] or "", ",")
    if family == "product":
        if len(arguments) != 2 or not all(argument[:1].isalpha() for argument in arguments):
            raise ValueError("a product takes two codes, as in product(rs(3,2), rs(3,2))")
        return Name(family, factors=tuple(map(_name, arguments)))
    return Name(family, _numbers(family, arguments))


def _numbers(family: str, arguments: list[str]) -> tuple[int, ...]:
    """In the order of the family's form, from any of the ways in which the literature gives them."""
    by_letter = {letter: number for letter, _, number in (argument.partition("=") for argument in arguments)}
    for letters in LETTERS[family]:
        if len(arguments) == len(letters) and by_letter.keys() == set(letters):
            arguments = [by_letter[letter] for letter in letters]
    if by_letter.keys() == {"k", "m"} and len(arguments) == 2:
        arguments = [f"{by_letter['k']}+{by_letter['m']}"]
    if family == "rs" and (added := re.fullmatch(r"([0-9]+)\+([0-9]+)", ",".join(arguments))):  # data + parity
        return int(added[1]) + int(added[2]), int(added[1])
    if all(re.fullmatch("[0-9]+", number) for number in arguments):
        numbers = _from_size(family, tuple(map(int, arguments)))
        if len(numbers) in map(len, LETTERS[family]):
            return numbers
    raise ValueError(f"write {FORMS[family]}, with a whole number for each letter")


def _from_size(family: str, numbers: tuple[int, ...]) -> tuple[int, ...]:
    """A code may be called by its (n,k) or its [n,k,d]. Numbers that are no such code's are left as they are."""
    match family, numbers:
        case "rs", (n, k, d) if d == n - k + 1:
            return n, k
        case "hamming", (n, k, 3):
            return n, k
        case "rm", (n, k, *distance) if n >= 8 and n > k and n.bit_count() == 1:  # rm(4,1) is likelier a slip
            m = n.bit_length() - 1
            dimensions = list(accumulate(comb(m, degree) for degree in range(m + 1)))
            if k in dimensions and distance in ([], [n >> dimensions.index(k)]):
                return dimensions.index(k), m
    return numbers


def _split(text: str, mark: str) -> list[str]:
    """At each mark that stands outside all brackets."""
    pieces, depth = [""], 0
    for character in text:
        depth += {"(": 1, ")": -1}.get(character, 0)
        if character == mark and depth == 0:
            pieces.append("")
        else:
            pieces[-1] += character
    return pieces
