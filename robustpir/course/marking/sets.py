"""A student's problems as plain data, with all that marking needs, and their file in the sets folder."""

import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path
from string import ascii_lowercase
from typing import Any, Literal

from ...textfile import parse_json, read_text
from .boxes import Box

SET_FORMAT, HAND_IN_FORMAT, VERSION = "robustpir problem set", "robustpir hand-in", 1

Rule = Literal["values", "equations", "leak", "plan"]


@dataclass(frozen=True)
class Part:
    """What is marked as one. `rule` names its judge in rules.py, and `facts` are what that judge must know."""

    prompt: str
    marks: int
    rule: Rule
    boxes: dict[str, Box]
    working: str  # how the key is found
    facts: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Problem:
    title: str
    question: str  # HTML
    parts: list[Part]
    solution: str = ""  # HTML, for the lecturer's key and for feedback

    @property
    def marks(self) -> int:
        return sum(part.marks for part in self.parts)

    def labelled(self, number: int) -> list[tuple[str, Part]]:
        """The parts as 3a, 3b, …, if this is problem 3."""
        return [(f"{number}{letter}", part) for letter, part in zip(ascii_lowercase, self.parts, strict=False)]


@dataclass(frozen=True)
class ProblemSet:
    """`sheet` is a random code, which ties a draft and a hand-in to these very problems."""

    student: str
    id: str | None
    sheet: str
    preamble: str  # HTML
    problems: list[Problem]

    @property
    def marks(self) -> int:
        return sum(problem.marks for problem in self.problems)

    def parts(self) -> Iterator[tuple[str, Part]]:
        for number, problem in enumerate(self.problems, 1):
            yield from problem.labelled(number)

    def hand_in(self, answers: dict[str, str]) -> dict[str, object]:
        header = {"format": HAND_IN_FORMAT, "version": VERSION}
        return header | {"student": self.student, "sheet": self.sheet, "answers": answers}

    def key(self) -> dict[str, str]:
        """The answers of a perfect hand-in."""
        return {f"{label}.{name}": box.key for label, part in self.parts() for name, box in part.boxes.items()}

    def to_json(self) -> str:
        return json.dumps({"format": SET_FORMAT, "version": VERSION} | asdict(self)) + "\n"


def load_sets(folder: Path) -> dict[str, ProblemSet]:
    """Every set in a folder that `robustpir problems` wrote, by the name of its files."""
    paths = [path for path in sorted(folder.glob("marking/*.json")) if not path.name.startswith(".")]
    if paths:
        return {path.stem: _load(path) for path in paths}
    if (folder / "sheets").is_dir():
        raise ValueError(
            f"{folder} has sheets, but nothing in {folder / 'marking'}: run robustpir problems again, with the same "
            "class list, seed and lessons and another --out, which gives the same problems"
        )
    raise ValueError(f"{folder} holds no problem sets: give --sets the folder that robustpir problems wrote (--out)")


def _load(path: Path) -> ProblemSet:
    text = read_text(path, "HAND_IN_BYTES")
    try:
        saved = parse_json(text)
        if saved["format"] == SET_FORMAT and saved["version"] == VERSION:
            problems = [_problem(**problem) for problem in saved["problems"]]
            return ProblemSet(saved["student"], saved["id"], saved["sheet"], saved["preamble"], problems)
    except (ValueError, KeyError, TypeError, AttributeError):
        raise ValueError(f"{path} is damaged: write the sets again, with the same seed and another --out") from None
    raise ValueError(f"{path} is not a problem set of version {VERSION}: if it is newer, update robustpir")


def _problem(parts: list[dict[str, Any]], **rest: str) -> Problem:
    for part in parts:
        part["boxes"] = {name: Box(**box) for name, box in part["boxes"].items()}
    return Problem(parts=[Part(**part) for part in parts], **rest)
