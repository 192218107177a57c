"""A retrieval that can be saved and repeated exactly. docs/formats.md describes the file."""

import base64
import json
import os
import reprlib
import secrets
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ..checks import Down, first_silent_layers, instance, node_set, whole, within
from ..core import Run, Scheme
from ..core.storage import describe
from ..options.user_nodes import Nodes
from ..textfile import parse_json, read_text, write_text
from .saved_schemes import fits_version_1, restored_code, restored_scheme, saved_code, saved_scheme

FORMAT, VERSION = "robustpir-scenario", 2


@dataclass(frozen=True, eq=False)
class Scenario:
    """A scheme, its files, and what the nodes do. It holds the seed of its pads, so it is for teaching, not privacy.

    >>> import robustpir as rp
    >>> scenario = Scenario(rp.example(2), [b"one", b"two"], wanted=2, down={1})
    >>> Scenario.from_json(scenario.to_json()).run().queries == scenario.run().queries
    True
    """

    scheme: Scheme
    files: Any = field(repr=False)
    wanted: int | str = 1
    down: Down = ()
    lying: Iterable[int] = ()
    colluding: Iterable[int] = ()
    seed: int = field(default_factory=lambda: secrets.randbits(48))

    def __post_init__(self) -> None:
        instance("scheme", self.scheme, Scheme, "rp.example(2)")
        n = self.scheme.code.n
        catalogue, contents = describe(self.scheme.code, self.scheme.alpha, self.files)
        self.scheme.secret.check_files(catalogue.m)
        checked = {
            "files": dict(zip(catalogue.names, contents, strict=True)),
            "wanted": catalogue.number(self.wanted),
            "down": first_silent_layers(self.down, n),
            "lying": node_set("lying", self.lying, n),
            "colluding": node_set("colluding", self.colluding, n),
            "seed": whole("seed", self.seed),
        }
        vars(self).update(checked)

    def run(self, store: Nodes | None = None) -> Run:
        """The retrieval, finished or not: see `run.failure`. Give `store` to spare encoding the files again.

        >>> import robustpir as rp
        >>> Scenario(rp.example(2), [b"one", b"two"], wanted=2, down={1}).run().file
        b'two'
        """
        nodes = store or self.scheme.encode(self.files, progress=False)
        return self.scheme.attempt(nodes, self.wanted, self.down, lying=self.lying, seed=self.seed)

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write JSON, atomically. A scheme written in Python is saved as the table that it sends in this scenario.

        >>> import tempfile, robustpir as rp
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     Scenario(rp.example(2), [b"one", b"two"]).save(f"{folder}/lecture.json").name
        'lecture.json'
        """
        return write_text(path, self.to_json())

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Scenario":
        """Open what `save`, or the workbench, wrote in this release or any earlier one.

        >>> import tempfile, robustpir as rp
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     Scenario.load(Scenario(rp.example(2), [b"one", b"two"], down={1}).save(f"{folder}/lecture.json")).down
        {1: 1}
        """
        return cls.from_json(read_text(path, "SCENARIO_BYTES"))

    def to_json(self) -> str:
        """The text that `save` writes.

        >>> import robustpir as rp
        >>> json.loads(Scenario(rp.example(2), [b"one", b"two"]).to_json())["scheme"]
        {'kind': 'robust', 'nu': 2, 't': 1, 'alpha': 3}
        """
        code = self.scheme.code
        entries = describe(code, self.scheme.alpha, self.files)[0].entries
        plain_code, scheme = saved_code(code), saved_scheme(self.scheme, self.down)
        saved = {
            "format": FORMAT,
            "version": 1 if fits_version_1(plain_code, scheme) else VERSION,  # so that older releases can open it
            "code": plain_code,
            "scheme": scheme,
            "wanted": self.wanted,
            "down": {str(node): layer for node, layer in sorted(first_silent_layers(self.down, code.n).items())},
            "lying": sorted(self.lying),
            "colluding": sorted(self.colluding),
            "seed": self.seed,
            "files": [{"name": e.name, "sha256": e.digest} | _saved_content(self.files[e.name]) for e in entries],
        }
        text = "{\n" + ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in saved.items()) + "\n}\n"
        within("SCENARIO_BYTES", len(text), "the scenario would take {} bytes", "use smaller files")
        return text

    @classmethod
    def from_json(cls, text: str) -> "Scenario":
        """Read the text that `to_json` gives.

        >>> import robustpir as rp
        >>> Scenario.from_json(Scenario(rp.example(2), [b"one", b"two"], seed=7).to_json()).seed
        7
        """
        within("SCENARIO_BYTES", len(text), "the scenario has {} characters", "check that it is the right file")
        try:
            saved = parse_json(text)
        except ValueError as error:
            raise ValueError(f"the scenario is damaged, or is not JSON ({error}): save it again") from None
        if not isinstance(saved, dict) or saved.get("format") != FORMAT:
            raise ValueError("this JSON file is not a scenario: open one that robustpir saved")
        try:
            if (version := whole("version", saved["version"], 1)) <= VERSION:
                return cls._from_saved(saved)
        except KeyError as error:
            cause = str(error) if isinstance(error, ValueError) else f"it lacks {error}"
            raise ValueError(f"the scenario is damaged: {cause}") from None
        except (TypeError, ValueError, AttributeError) as error:
            raise ValueError(f"the scenario is damaged: {error}") from None
        raise ValueError(
            f"the scenario has format version {version}, and this robustpir reads up to {VERSION}: upgrade it"
        )

    @classmethod
    def _from_saved(cls, saved: dict[str, Any]) -> "Scenario":
        """Version 2 only adds to version 1, so one reader serves both."""
        scheme = restored_scheme(saved["scheme"], restored_code(saved["code"]))
        files = {f["name"]: f["symbols"] if "symbols" in f else base64.b64decode(f["base64"]) for f in saved["files"]}
        entries = describe(scheme.code, scheme.alpha, files)[0].entries
        if [entry.digest for entry in entries] != [file["sha256"] for file in saved["files"]]:
            raise ValueError(f"the files {reprlib.repr(list(files))} do not match their digests")
        down = {int(node): layer for node, layer in saved["down"].items()}
        return cls(scheme, files, saved["wanted"], down, saved["lying"], saved["colluding"], saved["seed"])


def _saved_content(content: Any) -> dict[str, Any]:
    if isinstance(content, bytes):
        return {"base64": base64.b64encode(content).decode()}
    return {"symbols": np.asarray(content).tolist()}
