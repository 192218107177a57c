"""Robust private information retrieval on erasure-coded storage. To read the paper's scheme, start at `core`.

Nodes, files, stripes, subqueries and layers are numbered from 1, as in the paper. Each name is imported when it is
first used.
"""

from pkgutil import iter_modules, resolve_name
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # for editors and type checkers. A test keeps this in step with _NAMES_IN
    from . import bounds as bounds
    from . import limits as limits
    from .analysis.audit import audit as audit
    from .analysis.availability import availability as availability
    from .analysis.compare import compare as compare
    from .analysis.compare import gallery as gallery
    from .analysis.latency import Latency as Latency
    from .analysis.latency import simulate as simulate
    from .analysis.latency import stragglers as stragglers
    from .analysis.report import Report as Report
    from .analysis.sweep import sweep as sweep
    from .cluster.live import LiveCluster as LiveCluster
    from .core.cells import TableError as TableError
    from .core.cells import pad as pad
    from .core.cells import stripe as stripe
    from .core.client import Client as Client
    from .core.code import Code as Code
    from .core.planner import Progress as Progress
    from .core.robust import RobustPIR as RobustPIR
    from .core.robust import example as example
    from .core.run import RetrievalError as RetrievalError
    from .core.run import Run as Run
    from .core.scheme import PrivacyWarning as PrivacyWarning
    from .core.scheme import Scheme as Scheme
    from .core.storage import Store as Store
    from .core.table import QueryTable as QueryTable
    from .formats.scenario import Scenario as Scenario
    from .formats.scheme_file import load_scheme as load_scheme
    from .formats.scheme_file import parse_scheme as parse_scheme
    from .formats.scheme_file import save_scheme as save_scheme
    from .options.secret import Secret as Secret
    from .options.shared_rows import shared as shared
    from .schemes.any_code import AnyCodePIR as AnyCodePIR
    from .schemes.capacity import CapacityPIR as CapacityPIR
    from .schemes.chor import ChorTwoServers as ChorTwoServers
    from .schemes.custom import CustomScheme as CustomScheme
    from .schemes.direct import AskDirectly as AskDirectly
    from .schemes.draws import Draw as Draw
    from .schemes.everything import DownloadEverything as DownloadEverything
    from .schemes.fixed_redundancy import FixedRedundancyPIR as FixedRedundancyPIR
    from .schemes.keyed import KeyedScheme as KeyedScheme
    from .schemes.staircase import StaircasePIR as StaircasePIR
    from .schemes.sun_jafar import BanawanUlukusPIR as BanawanUlukusPIR
    from .schemes.sun_jafar import SunJafarPIR as SunJafarPIR
    from .schemes.symmetric import SymmetricPIR as SymmetricPIR
    from .schemes.weak import WeakPIR as WeakPIR
    from .schemes.written import TableScheme as TableScheme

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
