"""The paper's scheme, the schemes that a course compares it with, and your own."""

from .capacity import CapacityPIR
from .chor import ChorTwoServers
from .custom import CustomScheme, TableScheme
from .direct import AskDirectly
from .everything import DownloadEverything
from .examples import example
from .fixed_redundancy import FixedRedundancyPIR
from .keyed import KeyedScheme
from .robust import RobustPIR

__all__ = [
    "AskDirectly",
    "CapacityPIR",
    "ChorTwoServers",
    "CustomScheme",
    "DownloadEverything",
    "FixedRedundancyPIR",
    "KeyedScheme",
    "RobustPIR",
    "TableScheme",
    "example",
]
