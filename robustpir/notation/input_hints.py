"""What people give in place of a table's text."""

import re


def mixup_in(source: str | bytes) -> str | None:
    """What a text or a file is, if it is plainly no table, and what to do with it."""
    text = source if isinstance(source, str) else source.decode(errors="replace")
    if re.search(r"""^[ \t]*table[ \t]*=[ \t]*["']""", text, re.MULTILINE):
        return "this is a scheme file, not a table: read it with rp.load_scheme(path) or rp.parse_scheme(text)"
    if isinstance(source, str) and re.fullmatch(r"[^\n|&]{1,260}\.(?:txt|md|csv|tsv|tex|xlsx|toml)", source.lower()):
        reader = "rp.load_scheme" if source.lower().endswith(".toml") else "rp.QueryTable.load"
        return f"{source!r} is a file's name, not a table: read it with {reader}(path)"
    return None
