"""A Sphinx extension: the views' styles and script, once for the whole book, and the front page's `{scene}`."""

from pathlib import Path
from typing import Any

from docutils import nodes
from docutils.parsers.rst import Directive

import robustpir as rp
from robustpir.toolkit import progress_bar

from ..panel import static, styles
from ..scene import offline
from ..scene.beats import LAST, STAGES
from ..session import session_of
from ..stills import framed

SHEETS = ["scene.css", "answer.css", "editor.css", "failures.css", "still.css"]


class FrontScene(Directive):
    """Example 2, at its end: there a click on a node shows at once what its silence costs."""

    def run(self) -> list[nodes.Node]:
        with progress_bar("Drawing", shown=False):
            scene = offline.scene(session_of(rp.example(2), {"wanted": 2}), max(STAGES), LAST)
        return [nodes.raw("", framed(scene), format="html")]


def setup(app: Any) -> dict[str, bool]:
    app.add_directive("scene", FrontScene)
    app.add_css_file("views.css")
    app.add_js_file("scenes.js", loading_method="defer")
    app.connect("builder-inited", _write_assets)
    return {"parallel_read_safe": True}


def _write_assets(app: Any) -> None:
    folder = Path(app.outdir, "_static")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "views.css").write_text(styles() + "".join(map(static, SHEETS)), encoding="utf-8")
    # A module could not load from a page that is opened as a file, so a block keeps the names apart.
    (folder / "scenes.js").write_text(f'"use strict";\n{{\n{offline.SCRIPT}}}\n', encoding="utf-8")
