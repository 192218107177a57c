"""An answer box, and what may be typed in it. The sheet's script is given these very patterns."""

import re
import reprlib
import unicodedata
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple

LONGEST = 200  # characters in a box

Kind = Literal["whole", "count", "number", "nodes", "bits", "cell"]

_NUMBER = "[-+]?[0-9]{1,12}(( [1-9][0-9]{0,11})? ?/ ?[1-9][0-9]{0,11})?|[-+]?[0-9]{0,12}[.][0-9]{1,20}"
_THOUSANDS = "[1-9][0-9]{0,2}([, ][0-9]{3}){1,3}"
_UNIT = " ?(ms|mb|bytes?|symbols?|cells?|nodes?|stripes?|parts?|patterns?|subquer(y|ies))"
_NOUN = "(file|node|stripe|subquery|layer) ?"
_NODE = "((node|server)s? ?)?[0-9]{1,2}"
_NOTHING = "0|none|nothing|empty"  # other ways to write the cell -


class Form(NamedTuple):
    pattern: str  # it must mean the same in Python and in JavaScript
    advice: str


@dataclass(frozen=True)
class Box:
    """`key` is one right answer. `size` is how many bits are asked for, or how many stripes a cell may name."""

    label: str
    kind: Kind
    key: str
    size: int = 0

    @property
    def form(self) -> Form:
        if self.kind == "whole":
            return Form("[-+]?[0-9]{1,12}", "write a whole number")
        if self.kind == "count":
            return Form(f"({_NOUN})?({_NUMBER}|{_THOUSANDS})({_UNIT})?", "write a whole number")
        if self.kind == "number":
            return Form(_NUMBER, "write a fraction such as 22/7, or a decimal with a point, such as 3.14")
        if self.kind == "nodes":
            pattern = rf"[{{(\[]? ?{_NODE}(( ?[,;&] ?| |,? and ){_NODE})* ?[}})\]]?"
            return Form(pattern, "write the numbers of nodes, with commas between them")
        if self.kind == "bits":
            return Form(f"[01](,? ?[01]){{{self.size - 1}}}", f"write {self.size} bits, each 0 or 1")
        term = f"([0-9]{{1,3}} ?([*] ?)?)?(e_?[1-{self.size}]|[a-df-z](_?[0-9]{{1,3}})?)"
        advice = f"write a sum of pads and stripes such as u9+2e1, where the last stripe is e{self.size}"
        return Form(f"-|{_NOTHING}|([-+] ?)?{term}( ?[-+] ?{term})*", advice)

    def read(self, typed: str) -> str:
        """The tidied text, which is empty for an empty box.

        >>> Box("cell", "cell", "", size=3).read(" U₃ − 2e1")
        'u3 - 2e1'
        """
        text = tidy(typed)
        if text and (len(text) > LONGEST or not re.fullmatch(self.form.pattern, text)):
            raise ValueError(f"{reprlib.repr(typed)} cannot be read ({self.label}): {self.form.advice}")
        return "-" if self.kind == "cell" and re.fullmatch(_NOTHING, text) else text


def number_in(text: str) -> Fraction:
    """The value of what a box for a number has read.

    >>> [str(number_in(text)) for text in ("1 2/3", "2,137 ms", "1.50")]
    ['5/3', '2137', '3/2']
    """
    text = re.sub(f"^{_NOUN}|{_UNIT}$", "", text)
    if mixed := re.fullmatch("([-+]?)([0-9]+) ([0-9]+ ?/.*)", text):
        sign, whole, rest = mixed.groups()
        return number_in(sign + whole) + number_in(sign + rest)
    return Fraction(re.sub("[, ]", "", text))


def tidy(typed: str) -> str:
    """Undo what phones and word processors do to text. `tidy` in sheet.js does the same."""
    text = re.sub("([0-9])([¼-¾⅐-⅞])", r"\1 \2", typed)  # or else 1½ would become 11/2
    text = unicodedata.normalize("NFKC", text).lower()
    for odd, plain in (("[‐-―−∅ø]", "-"), ("[·⋅×]", "*"), ("⁄", "/"), ("[ \t\r\n\u200b\ufeff]+", " ")):
        text = re.sub(odd, plain, text)
    return re.sub(r"([0-9a-z)}\]]) ?[.,;]\Z", r"\1", text.strip(" "))  # two spaces make a full stop on a phone
