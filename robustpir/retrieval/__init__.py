"""One way to run any query table: plan, ask, decode, record."""

from .client import Client, Request
from .progress import Plan, Progress, RetrievalError
from .run import Run, Timing
from .scheme import Nodes, PrivacyWarning, Scheme

__all__ = [
    "Client",
    "Nodes",
    "Plan",
    "PrivacyWarning",
    "Progress",
    "Request",
    "RetrievalError",
    "Run",
    "Scheme",
    "Timing",
]
