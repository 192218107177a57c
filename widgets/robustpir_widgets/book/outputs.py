"""An IPython extension for the kernels that run the book's lessons. A scene can be clicked; other views are stills."""

import os
from typing import Any

import ipywidgets
from IPython.display import display
from markupsafe import Markup

from robustpir.display.markup import join, tag
from robustpir.toolkit import Verdict

from ..answer import Answer
from ..failure_map import FailureMap
from ..scene import offline
from ..scene.view import Scene
from ..stills import framed
from ..view import View, still_of
from ..workbench import Workbench

TO_ANSWER = "To answer, and have it checked, "


def load_ipython_extension(shell: Any) -> None:
    shell.display_formatter.ipython_display_formatter.for_type(ipywidgets.Widget, _show_widget)
    shell.display_formatter.formatters["text/html"].for_type(Verdict, _verdict)


def _show_widget(widget: Any) -> None:
    display({"text/html": framed(_without_kernel(widget))}, raw=True)  # type: ignore[no-untyped-call]


def _verdict(verdict: Verdict) -> str:
    return framed(_notice(TO_ANSWER)) if verdict.correct is None else verdict._repr_html_()


def _without_kernel(widget: Any) -> Markup:
    view = widget.views[widget.tab] if isinstance(widget, Workbench) else widget
    if isinstance(view, Scene) and not view.planning:
        scene = offline.scene(view.session, view.stage, view.index)
        return join(_notice("Here you can step through the scene. For the planner and its other controls, "), scene)
    if isinstance(view, Answer) and view.verdict is None:
        return join(view.grid(live=False), _notice(TO_ANSWER))
    if isinstance(view, FailureMap):
        view.finish()
    if isinstance(view, View):
        return join(still_of(view), _notice("This is a still picture. To use it, "))
    return _notice("There is a widget here. To see it, ")


def _notice(text: str) -> Markup:
    link = tag("a", "run the lesson in your browser", href=os.environ["ROBUSTPIR_LIVE_LINK"])
    return tag("p.faint.notice", text, link, ".")
