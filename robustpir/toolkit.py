"""All that the views use of the library, beyond its public names and its display helpers. docs/views.md lists it.

It is internal, and may change in any release.
"""

# ruff: noqa: F401
# mypy: implicit-reexport

from .analysis import structure
from .analysis.availability import Availability, Census
from .analysis.bound import bound_for
from .analysis.compare import measure
from .analysis.database_privacy_game import CuriousClient
from .analysis.failure_model import Chances, Risk, one_chance, racks_of
from .analysis.latency import CUT, Outcome, Simulation, Study, Trial
from .analysis.observations import Orbits, QuerySum
from .analysis.rank_tests import (
    DecodingTest,
    PrivacyTest,
    any_k_will_do,
    implied_nodes,
    independent_values,
    leaks_in,
    values_lacking,
)
from .analysis.report import DATABASE_PRIVACY, bits_of_choice
from .analysis.run_numbers import RunNumbers, queries_by_cell, stripes_sent
from .analysis.schedules import Pattern, in_words
from .analysis.secret_replay import DrawnSecret, replay, table_as_meant
from .analysis.sweep import Auditor, Sweep, Sweeper, SweepRow
from .checks import Down, described, instance, node_set, numbered, whole
from .checks.waiting import progress_bar
from .checks.words import counted, named
from .codes.constructors import evident_name
from .core import Cell, Layer, Leak, Position, Symbol
from .core.cells import signed
from .core.robust import pad_at_nodes
from .core.run import Timing
from .course.exercises import BLANKS, check
from .course.judging import Verdict
from .display.narration import DecodingStep, Fact, Notation
from .field import Randomness, next_prime
from .field.printed import read_generator
from .formats.examples import example_files
from .formats.scheme_file import SchemeFileError, is_scheme_file, scheme_text
from .notation.files import table_in
from .notation.grammar import parse_cell
from .notation.reading import AmbiguousTableError
from .options import offers_narrow, with_secret
from .options.narrow import NarrowPads, covers_of
from .options.secret import Listed
from .options.send_ahead import sends_ahead
from .options.shared_rows import shared_rows, without_shared
from .proofs.leakage import Tell
from .proofs.views import view_in
from .schemes.code_pair import Bottleneck
from .schemes.registry import KINDS, build, kind_of, usual_kind
from .textfile import decode, parse_json, read_text, write_text
from .traffic import uploads_of
