"""Copying the lessons to a working folder, never over anyone's edits."""

from pathlib import Path

from ..textfile import decode, parse_json

EDITION = 2  # each notebook names its own, under "robustpir" in its metadata
# The first edition named none, so it is known by its files.
_FIRST_EDITION = (
    "00_workbench",
    "01_why_pir",
    "02_fields_and_storage",
    "03_layer_1",
    "04_layer_2",
    "05_decoding",
    "06_privacy",
    "07_the_price_of_privacy",
    "08_failures_and_stragglers",
    "09_your_own_scheme",
    "10_collusion_liars_capacity",
    "11_the_paper",
    "12_live_nodes",
)


def packaged(name: str) -> Path:
    """Inside the installed package, or beside it in a checkout."""
    package = Path(__file__).parents[1]
    return package / name if (package / name).exists() else package.parent / name


def notebooks() -> Path:
    return packaged("notebooks")


def edition_of(path: Path) -> int | None:
    """None for a file that is missing, or is no notebook."""
    try:
        return int(parse_json(decode(path.read_bytes()))["metadata"].get("robustpir", {}).get("edition", 1))
    except (OSError, ValueError, TypeError, KeyError, AttributeError):
        return None


def home_of_lessons(folder: Path) -> Path:
    """`folder` itself or, if that holds an older edition, a folder inside it: lessons link to each other by name."""
    inner = folder / f"edition-{EDITION}"
    editions = [edition_of(folder / f"{name}.ipynb") for name in _FIRST_EDITION]
    is_older = any(editions) and max(filter(None, editions)) < EDITION
    return inner if is_older or inner.is_dir() else folder


def copy_notebooks(folder: Path, solutions: bool) -> list[Path]:
    """Copy those that are missing, and return those that were kept although they differ."""
    differing = []
    for source in sorted([*notebooks().glob("*.ipynb"), *(notebooks().glob("solutions/*.ipynb") if solutions else ())]):
        target = folder / source.relative_to(notebooks())
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            _write_new(target, source.read_bytes())
        except FileExistsError:
            differing += [target] if target.read_bytes() != source.read_bytes() else []
    return differing


def _write_new(target: Path, content: bytes) -> None:
    file = target.open("xb")
    try:
        with file:
            file.write(content)
    except OSError:  # the disk is full, and half a notebook would be kept next time as the user's own work
        target.unlink()
        raise
