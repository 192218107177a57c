"""Moving a finished site into its folder. It replaces the last site's files, such as solutions, and no others."""

import filecmp
import json
import shutil
from contextlib import suppress
from pathlib import Path

from ..textfile import parse_json, read_text, write_text

MANIFEST, FORMAT, VERSION = ".robustpir-site.json", "robustpir-site", 1


def check_target(folder: Path) -> None:
    """What can be refused before the minutes of building."""
    if any(place.is_file() for place in [folder, *folder.parents]):
        raise ValueError(f"{folder} is a file, or inside one: give a folder for the site, which is made if need be")
    if "index.html" not in _earlier_files(folder) and (folder / "index.html").exists():
        raise _not_ours(folder / "index.html")


def publish(site: Path, folder: Path) -> None:
    earlier = _earlier_files(folder)
    files = {path.relative_to(site).as_posix() for path in site.rglob("*") if path.is_file()}
    for name in sorted(files - earlier):
        if (folder / name).exists() and not filecmp.cmp(site / name, folder / name, shallow=False):
            raise _not_ours(folder / name)
    folder.mkdir(parents=True, exist_ok=True)
    _record(folder, earlier | files)  # so that a build which is cut short can be run again
    for name in earlier - files:
        _remove(folder, name)
    for name in files:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(site / name, folder / name)
    _record(folder, files)


def _not_ours(path: Path) -> ValueError:
    return ValueError(f"{path} is not from robustpir site, and would be lost: move it away, or give another folder")


def _remove(folder: Path, name: str) -> None:
    (folder / name).unlink(missing_ok=True)
    with suppress(OSError):  # the first folder that is not empty ends it
        for parent in Path(name).parents[:-1]:
            (folder / parent).rmdir()


def _record(folder: Path, files: set[str]) -> None:
    write_text(folder / MANIFEST, json.dumps({"format": FORMAT, "version": VERSION, "files": sorted(files)}, indent=0))


def _earlier_files(folder: Path) -> set[str]:
    if not (folder / MANIFEST).exists():
        return set()
    with suppress(ValueError, TypeError, KeyError):
        saved = parse_json(read_text(folder / MANIFEST, "NOTEBOOK_BYTES"))
        are_inside = not any(Path(name).anchor or ".." in Path(name).parts for name in saved["files"])
        if are_inside and (saved["format"], saved["version"]) == (FORMAT, VERSION):
            return set(saved["files"])
    raise ValueError(f"{folder / MANIFEST} is damaged, or from a later robustpir: give another folder for the site")
