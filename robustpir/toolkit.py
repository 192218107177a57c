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
from .analysis.latency import CUT, Simulation, Study, Trial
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
from .course.exercises import BLANKS, check
from .course.judging import Verdict
from .field import Randomness, next_prime
from .formats.examples import example_files
from .formats.scheme_file import SchemeFileError, is_scheme_file, scheme_text
from .notation import AmbiguousTableError, Layer
from .notation.grammar import parse_cell
from .proofs.leakage import Tell
from .proofs.pads import Leak
from .proofs.views import view_in
from .retrieval import Timing
from .retrieval.narration import DecodingStep, Fact, Notation
from .retrieval.secret import Listed
from .schemes.code_pair import Bottleneck
from .schemes.pads import pad_at_nodes
from .schemes.registry import KINDS, build, kind_of, usual_kind
from .storage.code import read_generator
from .table import Cell, Position, Symbol
from .table.cell import signed
from .textfile import decode, parse_json, read_text, write_text
