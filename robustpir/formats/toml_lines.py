"""What tomllib does not do: tell the line on which a key stands, and refuse what would take it very long to read."""

import re

Key = tuple[str | int, ...]
"""A key and its places, counted from 1, as in ("tables", 2, "chance")."""

_STRING_OR_COMMENT = re.compile(  # a string need not be closed, so that no part of a faulty text is searched twice
    r'''"""(?:[^\\]|\\.?)*?(?:"{3,5}|\Z)|\'{3}.*?(?:\'{3,5}|\Z)|"(?:[^"\\\n]|\\.)*+"?|'[^'\n]*'?|#[^\n]*''', re.DOTALL
)
_LONG_KEY = re.compile(r"(?:\.[ \t]*+[\w-]++[ \t]*+){16}")
_NAME = r"""(?:[\w-]+|"[^"\n]*"|'[^'\n]*')"""
_DOTTED = rf"{_NAME}(?:[ \t]*\.[ \t]*{_NAME})*"
_STATEMENT = re.compile(
    rf"[ \t]*(?:(?P<opens>\[\[?)[ \t]*(?P<section>{_DOTTED})[ \t]*\]\]?\s*$|(?P<key>{_DOTTED})[ \t]*=)"
)


def line_of_a_long_key(text: str) -> int | None:
    """The work that tomllib does on a key grows with the square of the number of its dotted parts."""
    bare = _STRING_OR_COMMENT.sub(lambda found: "_" + "\n" * found[0].count("\n"), text)
    found = _LONG_KEY.search(bare)
    return bare.count("\n", 0, found.start()) + 1 if found else None


class Lines:
    """`text` is valid TOML."""

    def __init__(self, text: str) -> None:
        self._lines = text.split("\n")
        self._line_of: dict[Key, int] = {}
        section: Key = ()
        entries: dict[Key, int] = {}  # of each array of tables
        for number, line in enumerate(_STRING_OR_COMMENT.sub(_blanked, text).split("\n"), 1):
            statement = _STATEMENT.match(line)
            if statement is None:
                continue
            key = _parts(statement["key"] or statement["section"])
            if statement["key"]:
                key = (*section, *key)
            elif statement["opens"] == "[[":
                entries[key] = entries.get(key, 0) + 1
                section = key = (*key, entries[key])
            else:
                section = key
            for length in range(1, len(key) + 1):
                self._line_of.setdefault(key[:length], number)

    def of(self, key: Key) -> int | None:
        """The key's line, or else that of the nearest key that holds it."""
        return next((self._line_of[key[:end]] for end in range(len(key), 0, -1) if key[:end] in self._line_of), None)

    def of_text(self, key: Key) -> int:
        """The line on which the key's text begins: TOML drops a line break that follows the opening quotes."""
        line = self.of(key) or 1
        return line + 1 if re.fullmatch(r"""[^=]*=[ \t]*(?:"{3}|'{3})""", self._lines[line - 1]) else line


def _blanked(found: re.Match[str]) -> str:
    """A comment or a long string leaves only its line breaks. A short string stays, for it may be a key."""
    is_short_string = not found[0].startswith(("#", '"""', "'''"))
    return found[0] if is_short_string else "\n" * found[0].count("\n")


def _parts(dotted: str) -> Key:
    return tuple(part.strip("\"'") for part in re.findall(_NAME, dotted))
