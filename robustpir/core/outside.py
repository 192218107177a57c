"""Every link from the core to the rest of the package. A name here is imported when it is first used.

You do not need this file to follow the paper.
"""

from pkgutil import resolve_name
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .. import options, shortcuts, traffic
    from ..analysis import formulas
    from ..codes import constructors
    from ..display import narration, summaries
    from ..notation import files, grammar, reading, writer
    from ..options import secret, sizes, user_nodes
    from ..proofs import privacy

__all__ = ["constructors", "files", "formulas", "grammar", "narration", "options", "privacy", "reading"]
__all__ += ["secret", "shortcuts", "sizes", "summaries", "traffic", "user_nodes", "writer"]

MODULES = {
    "constructors": "codes.constructors",  # other codes than Reed–Solomon, and codes by name
    "files": "notation.files",  # tables read from text, and saved in other forms
    "formulas": "analysis.formulas",  # whether an inherited formula is true of a new planner
    "grammar": "notation.grammar",  # a cell read from text
    "narration": "display.narration",  # the decoding in words
    "options": "options",  # the parts that keywords such as narrow=True ask for
    "privacy": "proofs.privacy",  # the proof by rank for other pads, chosen coalitions and large tables
    "reading": "notation.reading",  # the record of how a table was read
    "secret": "options.secret",  # what a client can hide besides its pads
    "shortcuts": "shortcuts",  # faster ways to the same results for large tables
    "sizes": "options.sizes",  # refusing a retrieval that is too large
    "summaries": "display.summaries",  # what a notebook shows for an object
    "traffic": "traffic",  # the work of the nodes
    "user_nodes": "options.user_nodes",  # nodes other than an honest Store
    "writer": "notation.writer",  # a table as text
}

if not TYPE_CHECKING:

    def __getattr__(name):
        if name not in MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = resolve_name(f"robustpir.{MODULES[name]}:")
        return globals()[name]
