"""Verdicts and measurements for any scheme: audits, sweeps, comparisons and stragglers."""

from importlib import import_module
from types import ModuleType


def __getattr__(name: str) -> ModuleType:
    """`robustpir.analysis.structure` needs no import of its own."""
    if name != "structure":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(f"{__name__}.structure")
