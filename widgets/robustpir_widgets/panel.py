"""The two browser-side widgets: a piece of HTML that reports clicks, and a plotly chart."""

from collections.abc import Callable
from functools import cache
from importlib.resources import files
from typing import Any

import anywidget
import traitlets

from robustpir.display import markup

from .uploads import Upload, upload_limit


@cache
def static(name: str) -> str:
    return files("robustpir_widgets").joinpath("static", name).read_text(encoding="utf-8")


def styles() -> str:
    return markup.stylesheet() + static("widgets.css")


PANEL_SCRIPT = static("pointing.js") + static("transfer.js") + static("panel.js")


class Panel(anywidget.AnyWidget):
    """A click on `data-action="name value"` calls `on_action(name, value)`.

    So does a slider with `data-slide="name"`, and a file input with `data-upload="name"`, whose value is its files.
    """

    _esm = PANEL_SCRIPT + "export default { render };"
    _css = styles()
    html = traitlets.Unicode().tag(sync=True)
    _upload: Upload | None = None

    def __init__(self, on_action: Callable[[str, Any], None] = lambda action, value: None) -> None:
        super().__init__()
        self._on_action = on_action
        self.on_msg(self._received)

    def show(self, *children: object) -> None:
        self.html = str(markup.join(*children))

    def offer_download(self, name: str, text: str, *, as_png: bool = False) -> None:
        """Have the browser save a text. With `as_png` the text is SVG, and the browser draws it first."""
        self.send({"download": name, "png": as_png}, [text.encode()])

    def _received(self, _: object, message: dict[str, Any], buffers: list[memoryview]) -> None:
        if "names" in message:
            upload = Upload(message["ticket"], message["action"], message["names"], message["sizes"])
            if sum(upload.sizes) > upload_limit(upload.action):
                self._on_action("oversized", upload)
            else:
                self._continue_upload(upload)
        elif "action" in message:
            name, _, value = message["action"].partition(" ")
            self._on_action(name, value)
        elif self._upload and self._upload.ticket == message["ticket"]:
            self._upload.received += buffers[0]
            self._continue_upload(self._upload)

    def _continue_upload(self, upload: Upload) -> None:
        if request := upload.next_piece():
            self._upload = upload
            self.send(request)
        else:
            self._upload = None
            self._on_action(upload.action, upload.files())


class Banner(Panel):
    """The first panel of every view. Its script says when the kernel has gone, and when the view has come to rest."""

    _esm = PANEL_SCRIPT + static("banner.js") + "export default { render: renderBanner };"


class Plot(anywidget.AnyWidget):
    """Plotly's own FigureWidget sends 5 MB for each chart, and forgets its updates when the page is reloaded."""

    _esm = static("plot.js")
    figure = traitlets.Dict().tag(sync=True)

    def __init__(self) -> None:
        super().__init__(layout={"flex": "1 1 300px", "min_width": "0"})
        self.on_msg(self._send_library)

    def _send_library(self, *_: object) -> None:
        try:
            library = static("plotly.min.js")  # a site packs this in place of plotly
        except FileNotFoundError:
            from plotly.offline import get_plotlyjs

            library = get_plotlyjs()
        self.send({}, [library.encode()])
