"""The control at the foot of a view that saves its pictures."""

import re
from collections.abc import Callable
from contextlib import AbstractContextManager

from markupsafe import Markup

from robustpir.display import svg
from robustpir.display.markup import tag

from . import parts
from .panel import Panel

FORMS = "SVG", "PNG"
Pictures = dict[str, Callable[[], Markup]]
"""By name, a function that draws each picture."""


class Downloads(Panel):
    """One button until it is opened. No picture is listed before then, and none is drawn until it is asked for."""

    is_open = False

    def __init__(self, pictures: Callable[[], Pictures], reporting: Callable[[], AbstractContextManager[None]]) -> None:
        super().__init__(self.act)
        self._pictures, self._reporting = pictures, reporting
        self.add_class("rp-downloads")
        self.draw()

    def draw(self) -> None:
        names = self._pictures() if self.is_open else {}
        offers = []
        for name in names:
            buttons = [parts.button(form, f"{form.lower()} {name}", aria_label=f"{name} as {form}") for form in FORMS]
            offers.append(tag("span.choice", name, buttons))
        nothing = tag("span.faint", "There is no picture just now.") if self.is_open and not names else ""
        toggle = parts.button("↓ Download pictures", "downloads", aria_expanded=str(self.is_open).lower())
        self.show(parts.bar(toggle, offers, nothing))

    def act(self, action: str, value: str = "") -> None:
        with self._reporting():
            if action == "downloads":
                self.is_open = not self.is_open
                self.draw()
            else:
                self._save(name=value, form=action)

    def _save(self, name: str, form: str) -> None:
        pictures = self._pictures()
        if name not in pictures:
            raise ValueError(f"{name} is no longer on show: choose one of the pictures that are listed now")
        stem = "-".join(re.findall(r"\w+", name.lower())) or "picture"
        self.offer_download(f"{stem}.{form}", svg.document(pictures[name]()), as_png=form == "png")
