"""Taking the LaTeX, Markdown and Unicode dress off a cell. What is not known here stays, so that it is refused."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_KIN = (
    dict.fromkeys("‐‑‒–—―−﹣─", "-")
    | dict.fromkeys("Øø⌀", "∅")
    | dict.fromkeys("·⋅×∙", "*")
    | dict.fromkeys("│┃¦", "|")
    | dict.fromkeys("“”„", '"')
    | dict.fromkeys("\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad\x1a\0", "")
)
_SUBSCRIPTS = "[₀-₎ₐ-ₜᵢ-ᵪⱼ]"
_SUPERSCRIPTS = "[⁰ⁱ¹²³⁴-ⁿ]"
_REWRITES = [
    (re.compile(pattern), plain)
    for pattern, plain in [
        (rf"{_SUBSCRIPTS}+(?:,{_SUBSCRIPTS}+)*", r"_{\g<0>}"),  # or e₁₊ₘ would become e1+m
        (rf"{_SUPERSCRIPTS}+", r"^{\g<0>}"),  # or u₁² would become u12
        (r"(?<![a-zA-Z])([WXwx]\}?)_?\{?([0-9₀-₉]+)\}? ?\(([0-9]+)\)", r"\1_{\2,\3}"),  # W_1(3) is W_{1,3}
        (r"<sub>([^<]*)</sub>|(?<=[a-zA-Z])~(\w[^~\s]*)~", r"_{\1\2}"),
        (r"\\(?:textcolor|color|cellcolor|colorbox) ?(?:\[\w+\])?\{[^{}]*\}", " "),
    ]
]
_FONTS = dict.fromkeys([r"\mathbf", r"\textbf", r"\boldsymbol", r"\bm", r"\pmb"], "bold") | {
    r"\vec": "arrowed",
    r"\underline": "underlined",
    r"\mathsf": "sans-serif",
    r"\mathrm": "upright",
    r"\textrm": "upright",
}
_SWITCHES = (r"\bf", r"\bfseries", r"\boldmath")  # bold, to the end of the group
_MACROS = (
    dict.fromkeys([r"\varnothing", r"\emptyset", r"\o", r"\O"], "∅")
    | dict.fromkeys([r"\cdot", r"\times"], "*")
    | dict.fromkeys([r"\textendash", r"\textemdash"], "-")
    | dict.fromkeys([r"\_", r"\textsubscript"], "_")
    | dict.fromkeys([r"\mathit", r"\textit", r"\emph", r"\text", r"\texttt", r"\mbox", r"\ensuremath"], " ")
    | dict.fromkeys([r"\left", r"\right", r"\big", r"\boxed", r"\fbox", r"\displaystyle", r"\quad", r"\qquad"], " ")
    | dict.fromkeys([r"\small", r"\footnotesize", r"\scriptsize", r"\tiny"], " ")
    | dict.fromkeys(["\\ ", r"\,", r"\;", r"\:", r"\!", r"\(", r"\)", "$", "~", "`"], " ")
    | {r"\oplus": "⊕", r"\theta": "θ", r"\alpha": "α", r"\#": "#", r"\/": "", r"\-": "-", r"\+": "+", r"\*": "*"}
)
_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|\*\*|.")


class Undressed(NamedTuple):
    text: str
    fonts: tuple[str, ...]  # of each character; "" is plain


class _Group(NamedTuple):
    outer_font: str
    is_index: bool


def tidy(text: str) -> str:
    """Every kind of dash, space, bar and quote as its ASCII kin. Letters and digits keep their form for now."""
    odd = {c: unicodedata.normalize("NFKC", c) for c in set(text) if not c.isascii() and not _has_a_style(c)}
    return text.translate(str.maketrans(odd | _KIN))


def _has_a_style(character: str) -> bool:
    return unicodedata.decomposition(character).startswith(("<sub>", "<super>", "<font>"))


@lru_cache(maxsize=2**12)
def undressed(written: str) -> Undressed:
    r"""A cell's bare text, in which only an index keeps its braces.

    >>> undressed(r"$\mathbf{u}_{1,2} \oplus \textcolor{red}{e₁}$").text
    'u _{1,2} ⊕ e_{1}'
    """
    if re.fullmatch(r"[a-zA-Z0-9+-]*", written):  # as nearly every cell of a large table is
        return Undressed(written, ("",) * len(written))
    characters: list[str] = []
    fonts: list[str] = []
    groups: list[_Group] = []
    font = next_font = ""

    def add(text: str, in_font: str) -> None:
        for character in text:
            if character != " " or characters[-1:] not in ([], [" "]):
                characters.append(character)
                fonts.append(in_font)

    previous = ""
    for token in _TOKEN.findall(_rewritten(written)):
        if token in _FONTS:
            next_font = _FONTS[token]
        elif token in _SWITCHES:
            font = "bold"
        elif token == "**":
            font = "" if font else "bold"
            add(" ", font)
        elif token == "{":
            is_index = previous.isalpha() or "".join(characters[-2:]).rstrip().endswith(("_", "^"))
            groups.append(_Group(font, is_index))
            font, next_font = " ".join(sorted({*font.split(), *next_font.split()})), ""
            add("{" if is_index else " ", font)
        elif token == "}":
            font, is_index = groups.pop() if groups else _Group(font, False)
            add("}" if is_index else " ", font)
        elif token == " " or token in _MACROS:
            add(_MACROS.get(token, " "), font)
        else:
            add(unicodedata.normalize("NFKC", token).replace("−", "-"), _unicode_font(token) or next_font or font)
            next_font = ""
        previous = token
    return Undressed("".join(characters).rstrip(), tuple(fonts))


def _rewritten(written: str) -> str:
    text = " ".join(tidy(written).split()).removeprefix("'")  # ' and ="…" tell a spreadsheet that this is text
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return text


def _unicode_font(token: str) -> str:
    """The font of a letter such as 𝐮. Italic is how plain maths looks."""
    if token.isascii() or not _has_a_style(token[-1]):
        return ""
    words = unicodedata.name(token[-1], "").lower().split()
    return " ".join(w for w in words if w in ("bold", "script", "fraktur", "double-struck", "sans-serif", "monospace"))
