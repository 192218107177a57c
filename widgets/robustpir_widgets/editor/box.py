"""The editor's text, and its menu of examples."""

import ipywidgets
from markupsafe import Markup

from robustpir.display.markup import tag

from .. import parts
from ..view import View, field
from .texts import examples, title_of

FEWEST_ROWS, MOST_ROWS = 7, 16


class TextBox:
    """Everything that replaces the text goes through `put`, so that the user's own is never lost."""

    def __init__(self, view: View, text: str) -> None:
        self._view = view
        self.given = text  # the last text in the box that was not the user's
        self.replaced = 0  # how often another text has been put in
        self.set_aside: list[str] = []  # the user's texts that something else took the place of
        self.text = ipywidgets.Textarea(text, layout={"width": "auto"}).add_class("rp-table-text")
        self.text.placeholder = "A row for each node, such as:  u1+e1 | u2 | -"
        names = [("Open an example…", ""), *((example.name, stem) for stem, example in examples().items())]
        self.menu = field(ipywidgets.Dropdown(options=names, description="Examples"), 330).add_class("rp-examples")

    def put(self, text: str, example: str = "") -> None:
        old = self.text.value
        if old.strip() and old not in (self.given, text, *self.set_aside):
            self.set_aside.append(old)
        self.given = text
        self.replaced += 1
        with self._view.filling():
            self.text.value, self.menu.value = text, example

    def fit(self, is_file: bool) -> None:
        self.text.rows = min(max(FEWEST_ROWS, self.text.value.count("\n") + 1), MOST_ROWS)
        if is_file:
            self.text.add_class("rp-whole-file")
        else:
            self.text.remove_class("rp-whole-file")

    def ways_back(self) -> Markup | str:
        buttons = [parts.button(title_of(text), f"restore {index}") for index, text in enumerate(self.set_aside)]
        return tag("span.choice.live", tag("span.faint", "Back to your text"), buttons) if buttons else ""
