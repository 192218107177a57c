"""Robust private information retrieval on erasure-coded storage. To read the paper's scheme, start at `core`.

Nodes, files, stripes, subqueries and layers are numbered from 1, as in the paper. Each name is imported when it is
first used.
"""

# ruff: noqa: F401
# mypy: implicit-reexport
from pkgutil import iter_modules, resolve_name
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # for editors and type checkers. A test keeps this in step with _NAMES_IN
    from . import bounds, limits
    from .analysis.audit import audit
    from .analysis.availability import availability
    from .analysis.compare import compare, gallery
    from .analysis.latency import Latency, simulate, stragglers
    from .analysis.report import Report
    from .analysis.sweep import sweep
    from .cluster.live import LiveCluster
    from .core.cells import TableError, pad, stripe
    from .core.client import Client
    from .core.code import Code
    from .core.planner import Progress
    from .core.robust import RobustPIR, example
    from .core.run import RetrievalError, Run
    from .core.scheme import PrivacyWarning, Scheme
    from .core.storage import Store
    from .core.table import QueryTable
    from .formats.scenario import Scenario
    from .formats.scheme_file import load_scheme, parse_scheme, save_scheme
    from .options.secret import Secret
    from .options.shared_rows import shared
    from .schemes.any_code import AnyCodePIR
    from .schemes.capacity import CapacityPIR
    from .schemes.chor import ChorTwoServers
    from .schemes.custom import CustomScheme
    from .schemes.direct import AskDirectly
    from .schemes.draws import Draw
    from .schemes.everything import DownloadEverything
    from .schemes.fixed_redundancy import FixedRedundancyPIR
    from .schemes.keyed import KeyedScheme
    from .schemes.staircase import StaircasePIR
    from .schemes.sun_jafar import BanawanUlukusPIR, SunJafarPIR
    from .schemes.symmetric import SymmetricPIR
    from .schemes.weak import WeakPIR
    from .schemes.written import TableScheme

__version__ = "0.1.0"

_NAMES_IN = {
    "analysis.audit": "audit",
    "analysis.availability": "availability",
    "analysis.compare": "compare gallery",
    "analysis.latency": "Latency simulate stragglers",
    "analysis.report": "Report",
    "analysis.sweep": "sweep",
    "cluster.live": "LiveCluster",
    "core.cells": "TableError pad stripe",
    "core.client": "Client",
    "core.code": "Code",
    "core.planner": "Progress",
    "core.robust": "RobustPIR example",
    "core.run": "RetrievalError Run",
    "core.scheme": "PrivacyWarning Scheme",
    "core.storage": "Store",
    "core.table": "QueryTable",
    "formats.scenario": "Scenario",
    "formats.scheme_file": "load_scheme parse_scheme save_scheme",
    "options.secret": "Secret",
    "options.shared_rows": "shared",
    "schemes.any_code": "AnyCodePIR",
    "schemes.capacity": "CapacityPIR",
    "schemes.chor": "ChorTwoServers",
    "schemes.custom": "CustomScheme",
    "schemes.direct": "AskDirectly",
    "schemes.draws": "Draw",
    "schemes.everything": "DownloadEverything",
    "schemes.fixed_redundancy": "FixedRedundancyPIR",
    "schemes.keyed": "KeyedScheme",
    "schemes.staircase": "StaircasePIR",
    "schemes.sun_jafar": "BanawanUlukusPIR SunJafarPIR",
    "schemes.symmetric": "SymmetricPIR",
    "schemes.weak": "WeakPIR",
    "schemes.written": "TableScheme",
}
_MODULE_OF = {name: module for module, names in _NAMES_IN.items() for name in names.split()}

if not TYPE_CHECKING:
    __all__ = sorted([*_MODULE_OF, "bounds", "limits"])

    def __getattr__(name):
        if name in _MODULE_OF:
            globals()[name] = resolve_name(f"robustpir.{_MODULE_OF[name]}:{name}")
            return globals()[name]
        if not name.startswith("_") and any(module.name == name for module in iter_modules(__path__)):
            return resolve_name(f"robustpir.{name}:")
        raise AttributeError(f"module 'robustpir' has no attribute {name!r}")

    def __dir__():
        return [*__all__, "__version__"]
