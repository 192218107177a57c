"""An IPython extension for the kernels that run the book's lessons. A scene can be clicked; other views are stills."""

import os
from typing import Any

import ipywidgets
from IPython.display import display
from markupsafe import Markup

from robustpir.markup import join, tag

from ..scene import offline
from ..scene.view import Scene
from ..view import View
from ..workbench import Workbench


def load_ipython_extension(shell: Any) -> None:
    shell.display_formatter.ipython_display_formatter.for_type(ipywidgets.Widget, _show)


def _show(widget: Any) -> None:
    display({"text/html": str(as_html(widget, os.environ["ROBUSTPIR_LIVE_LINK"]))}, raw=True)  # type: ignore[no-untyped-call]


def as_html(widget: Any, live_link: str) -> Markup:
    def notice(text: str) -> Markup:
        return tag("p.faint.notice", text, tag("a", "run it in your browser", href=live_link), ".")

    view = widget.views[widget.tab] if isinstance(widget, Workbench) else widget
    if isinstance(view, Scene) and not view.planning:
        scene = offline.scene(view.session, view.stage, view.index)
        shown = join(scene, notice("You can step through this scene here. For its other controls, "))
    elif isinstance(view, View):
        still = tag(f"div.{type(view).__name__.lower()}", view.still())
        shown = join(still, notice("This is a still picture. To use it, "))
    else:
        shown = notice("There is a widget here. To see it, ")
    return Markup('<div class="rp-view rp-still mathjax_ignore tex2jax_ignore">{}</div>').format(shown)
