"""Whose each hand-in is, which one counts, and what it earns."""

import re
import reprlib
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ...checks.waiting import progress_bar
from .handins import HandIn, Rejected, printable
from .rules import Score, score
from .sets import ProblemSet


@dataclass
class Result:
    """One student's marks. `notes` are for the lecturer, and may name other students."""

    problems: ProblemSet
    file_name: str
    hand_in: HandIn | None = None
    scores: dict[str, Score] = field(default_factory=dict)
    rejected: list[Rejected] = field(default_factory=list)  # files that seem to be this student's
    notes: list[str] = field(default_factory=list)

    @property
    def total(self) -> int:
        return sum(earned.marks for earned in self.scores.values())

    @property
    def status(self) -> str:
        if self.hand_in:
            return "check" if self.notes else "marked"
        return "unreadable" if self.rejected else "missing"

    def earned(self, number: int) -> int:
        """The marks for one problem."""
        labels = [label for label, _ in self.problems.problems[number - 1].labelled(number)]
        return sum(self.scores[label].marks for label in labels if label in self.scores)


def mark(sets: Mapping[str, ProblemSet], files: Iterable[HandIn | Rejected]) -> tuple[list[Result], list[Rejected]]:
    """A result for every student, and every file that was not marked."""
    results = [Result(problems, file_name) for file_name, problems in sets.items()]
    roll = _Roll(results)
    handed_in: dict[str, list[HandIn]] = {file_name: [] for file_name in sets}
    rejected = []
    with progress_bar("Reading hand-ins"):
        for found in files:
            if isinstance(found, Rejected):
                rejected.append(found)
                continue
            try:
                handed_in[roll.author(found).file_name].append(found)
            except ValueError as error:
                rejected.append(Rejected(found.file, printable(str(error))))
    for file in rejected:
        for result in roll.named_in(file.file):
            result.rejected.append(file)
    with progress_bar("Marking", len(results), "student") as bar:
        for result in bar.counting(results):
            if handed_in[result.file_name]:
                _mark(result, _choose(result, handed_in[result.file_name], roll))
    return results, rejected


def _choose(result: Result, hand_ins: list[HandIn], roll: "_Roll") -> HandIn:
    """The one saved last counts. But one that a classmate sent never displaces the student's own."""
    own = []
    for hand_in in hand_ins:
        senders = [other for other in roll.named_in(hand_in.file) if other is not result]
        if not senders:
            own.append(hand_in)
        for sender in senders:
            sender.notes.append(f"{hand_in.file} is {result.problems.student}'s hand-in")
            result.notes.append(f"{hand_in.file} seems to have been sent by {sender.problems.student}")
    chosen = max(own or hand_ins, key=lambda hand_in: (hand_in.saved, hand_in.file))
    if others := [hand_in for hand_in in hand_ins if hand_in is not chosen]:
        alike = "the same" if all(other.answers == chosen.answers for other in others) else "different"
        listed = ", ".join(other.file for other in others[:5]) + (" and more" if others[5:] else "")
        result.notes.append(f"repeated, with {alike} answers: {chosen.file} counts, and not {listed}")
    if chosen.sheet not in (None, result.problems.sheet):
        owner = roll.by_sheet[chosen.sheet].problems.student
        result.notes.append(f"it was saved from {owner}'s sheet, and the name was changed")
    return chosen


def _mark(result: Result, hand_in: HandIn) -> None:
    result.hand_in = hand_in
    result.scores = {label: score(label, part, hand_in.answers) for label, part in result.problems.parts()}
    if unreadable := [label for label, earned in result.scores.items() if not earned.is_readable]:
        result.notes.append(f"an answer cannot be read in {', '.join(unreadable)}")
    if not any(text.strip() for text in hand_in.answers.values()):
        result.notes.append("every box is empty, so it may have been saved before the work was done")
    boxes = result.problems.key()
    if strays := [box for box, text in hand_in.answers.items() if text and box not in boxes]:
        result.notes.append(printable(f"answers to boxes that the sheet lacks were ignored: {reprlib.repr(strays)}"))


class _Roll:
    """The class, to be looked up by what a hand-in says, or by what its path does."""

    def __init__(self, results: list[Result]) -> None:
        self.results = results
        self.by_sheet = {result.problems.sheet: result for result in results}
        self.by_name = {result.problems.student: result for result in results}
        self.by_spelling: dict[str, list[Result]] = {}
        for result in results:
            words = _words(result.problems.student)
            spellings = {"".join(words[i:] + words[:i]) for i in range(len(words))}  # either name may come first
            for spelling in spellings | {"".join(_words(result.problems.id or ""))}:
                self.by_spelling.setdefault(spelling, []).append(result)
        self.by_spelling.pop("", None)

    def author(self, hand_in: HandIn) -> Result:
        if hand_in.sheet and hand_in.sheet not in self.by_sheet:
            raise ValueError(f"it is from another problem set (by {reprlib.repr(hand_in.student)}): check --sets")
        if hand_in.student in self.by_name:
            return self.by_name[hand_in.student]
        owner = self.by_sheet.get(hand_in.sheet or "")
        if owner and _in_ascii(owner.problems.student) == _in_ascii(hand_in.student):
            return owner
        alike = self.by_spelling.get("".join(_words(hand_in.student)), [])
        if len(alike) != 1:
            raise ValueError(f"{reprlib.repr(hand_in.student)} is not one student of this class: correct the name")
        return alike[0]

    def named_in(self, path: str) -> list[Result]:
        """Course systems put the sender's name in a path. Their own serial numbers must not be taken for IDs."""
        words, found, start = _words(path), {}, 0
        while start < len(words):
            end = start + 1
            for stop in range(min(start + 6, len(words)), start, -1):  # the longest name first
                spelling = "".join(words[start:stop])
                named = self.by_spelling.get(spelling, [])
                if len(named) == 1 and len(spelling) >= (7 if spelling.isdecimal() else 4):
                    found[named[0].file_name], end = named[0], stop
                    break
            start = end
        return list(found.values())


def _in_ascii(name: str) -> str:
    """What is left of a name in any code page."""
    return re.sub("[^0-9A-Za-z]", "", name)


def _words(text: str) -> list[str]:
    """In lower case, and without accents."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", plain)
