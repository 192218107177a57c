"""What every view shares: a session, a banner for the errors that Jupyter would hide, downloads, and a still."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import ipywidgets
from IPython.display import display, update_display
from markupsafe import Markup

import robustpir as rp
from robustpir.display.markup import join, tag
from robustpir.toolkit import progress_bar

from . import stills
from .downloads import Downloads
from .downloads import Pictures as Pictures
from .panel import Banner, Panel, Plot, styles
from .plotting import plot
from .session import Subject, session_of
from .uploads import Upload, upload_limit


class View(ipywidgets.VBox):  # type: ignore[misc]
    """A subclass makes its widgets in `build`, fills them in `draw`, and answers the action `x` in `on_x`."""

    opens_on_small_files = False
    _is_filling = False

    def __init__(self, subject: Subject = None, *unnamed: object, **settings: Any) -> None:
        super().__init__()
        if unnamed:
            raise TypeError(f"name what follows the scheme, as in rw.{type(self).__name__}(scheme, down={{1}})")
        self.session = session_of(subject, settings, self.opens_on_small_files)
        self.banner, self.panel = Banner(self._renew_stand_in), Panel(self.act)
        self.downloads = Downloads(self.pictures, self.reporting) if type(self).pictures is not View.pictures else None
        self._stand_in = ""  # the output that shows the still, once this view has been displayed
        self.active = True  # a view that is out of sight does not redraw
        self.add_class("rp-root").add_class(f"rp-{type(self).__name__.lower()}")
        self.children = [self.banner, *self.build(), *([self.downloads] if self.downloads else [])]
        self.session.watch(self.refresh)
        self.refresh()

    @property
    def title(self) -> str:
        return str(self.session.scheme)

    def build(self) -> list[Any]:
        return [self.panel]

    def draw(self) -> None:
        raise NotImplementedError

    def pictures(self) -> Pictures:
        """What is on show, by name: each function draws one picture, table or chart with `svg.picture`."""
        return {}

    def still(self) -> Markup:
        """The view as it stands, as HTML with no script and no controls."""
        return join([still_of(child) for child in self.children])

    def page(self) -> str:
        """The still, as a web page that needs no Python and no network."""
        return stills.page(self.title, self.still(), _styles_of(self))

    def refresh(self) -> None:
        if self.active:
            with self.reporting():
                self._redraw()

    def _redraw(self) -> None:
        self.draw()
        if self.downloads and self.downloads.is_open:
            self.downloads.draw()

    def hide(self) -> None:
        self.active = False

    def reveal(self) -> None:
        self.active = True
        self.refresh()

    def act(self, action: str, value: Any = "") -> None:
        """Do what a click does, and redraw."""
        with self.reporting(), progress_bar(action, shown=False):  # the browser shows the bar for a click
            before = self.session.run
            getattr(self, f"on_{action}")(value)
            if self.session.run is before:  # otherwise the session has redrawn every view
                self._redraw()

    def listen(self, control: Any, action: str, value: str | None = None) -> Any:
        """Act when the user changes an ipywidgets control: on `value`, or else on the control's own."""

        def changed(change: dict[str, Any]) -> None:
            if not self._is_filling:
                self.act(action, value or change["new"])

        control.observe(changed, "value")
        return control

    @contextmanager
    def filling(self) -> Iterator[None]:
        """A control that is set in here is not taken to be changed by the user."""
        self._is_filling = True
        try:
            yield
        finally:
            self._is_filling = False

    def on_oversized(self, upload: Upload) -> None:
        raise ValueError(
            f"an upload is at most {upload_limit(upload.action):,} bytes here, and this one has "
            f"{sum(upload.sizes):,}: check that it is the right file, or read it in a cell"
        )

    @contextmanager
    def reporting(self) -> Iterator[None]:
        self.banner.show()
        try:
            yield
        except Exception as error:
            expected = isinstance(error, ValueError | TypeError | rp.RetrievalError)
            text = str(error) if expected else f"{type(error).__name__}: {error}"
            self.banner.show(tag("p.bad.error", text, role="alert"))

    def __repr__(self) -> str:
        return f"{type(self).__name__} of {self.title}. It is interactive in JupyterLab."

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        still = stills.output(self.title, self.still(), _styles_of(self))
        return {**super()._repr_mimebundle_(**options), "text/html": still}

    def _ipython_display_(self) -> None:
        """Two outputs: a page that knows widgets shows no other form of the first, even when its widget has gone."""
        self._stand_in = self._stand_in or secrets.token_hex(16)
        display(self._repr_mimebundle_(), raw=True)  # type: ignore[no-untyped-call]
        display(self._stand_in_bundle(), raw=True, display_id=self._stand_in)  # type: ignore[no-untyped-call]

    def _stand_in_bundle(self) -> dict[str, str]:
        still = stills.stand_in(self.title, self.still(), _styles_of(self))
        return {"text/html": still, "text/plain": ""}

    def _renew_stand_in(self, *_: object) -> None:
        """So that the notebook is saved with what its reader last saw."""
        if self._stand_in:
            update_display(self._stand_in_bundle(), raw=True, display_id=self._stand_in)  # type: ignore[no-untyped-call]


def still_of(widget: Any) -> Markup:
    if isinstance(widget, View):
        return tag(f"div.{type(widget).__name__.lower()}", widget.still())
    if isinstance(widget, Downloads):
        return join()
    if isinstance(widget, Panel):
        return tag("div", stills.without_controls(widget.html)) if widget.html else join()
    if isinstance(widget, Plot):
        return tag("div.chart", plot(widget.figure)) if widget.figure else join()
    if isinstance(widget, ipywidgets.Textarea):
        return tag("pre", widget.value) if widget.value else join()
    inside = [still_of(child) for child in getattr(widget, "children", ())]
    return tag("div.row", inside) if isinstance(widget, ipywidgets.HBox) else join(inside)


def _styles_of(view: View) -> str:
    """The shared styles, and what any kind of panel in this view adds to them."""

    def additions(widget: Any) -> Iterator[str]:
        if isinstance(widget, Panel):
            yield widget._css.removeprefix(styles())
        for child in getattr(widget, "children", ()):
            yield from additions(child)

    return styles() + "".join(dict.fromkeys(additions(view)))


def row(*children: Any) -> Any:
    return ipywidgets.HBox(children).add_class("rp-controls")


def field(control: Any, width: int) -> Any:
    """A compact labelled control."""
    control.style.description_width, control.layout.width = "auto", f"{width}px"
    return control


def set_visible(control: Any, is_shown: bool) -> None:
    control.layout.display = None if is_shown else "none"
