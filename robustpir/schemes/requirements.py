"""What schemes demand of a code and of the files."""

from string import ascii_lowercase

from ..core import Code, require_mds


def require_replicas(code: Code, scheme: str, otherwise: str) -> None:
    require_mds(code)
    if not (code.matrix == 1).all():
        raise ValueError(f"{scheme} needs replicas, not a {code}: use Code.replication({code.n}), or {otherwise}")


def file_letters(files: int) -> str:
    """A letter for each file. They skip e, which elsewhere means the wanted file."""
    letters = ascii_lowercase.replace("e", "")
    if files > len(letters):
        raise ValueError(f"each file is named by a letter, so there are at most {len(letters)}, not {files}")
    return letters[:files]
