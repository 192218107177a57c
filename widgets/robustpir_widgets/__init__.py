"""Views of robustpir's objects for Jupyter.

Each takes a scheme, a run, a `Scenario` or a `Session`, and the paper's Example 2 if given nothing. Keywords such as
`files=`, `wanted=`, `down=` and `colluding=` are those of `robustpir.Scenario`. Views of one `Session` stay in step.
"""

from . import figures
from .adversary.view import Adversary
from .answer import Answer
from .cluster import Cluster
from .cost import Cost
from .decoder import Decoder
from .editor.view import SchemeEditor
from .encoding import Encoding
from .export import export_html, export_svg
from .failure_map import FailureMap
from .queries import QueryTable
from .scene.view import Scene
from .session import Session
from .stragglers import Stragglers
from .workbench import Workbench

__all__ = [
    "Adversary",
    "Answer",
    "Cluster",
    "Cost",
    "Decoder",
    "Encoding",
    "FailureMap",
    "QueryTable",
    "Scene",
    "SchemeEditor",
    "Session",
    "Stragglers",
    "Workbench",
    "export_html",
    "export_svg",
    "figures",
]
