"""A finished drawing."""

import os
from dataclasses import dataclass
from pathlib import Path

from markupsafe import Markup

from robustpir.display import markup, svg
from robustpir.display.picture import svg_path
from robustpir.toolkit import write_text


@dataclass(frozen=True, repr=False)
class Figure:
    """It shows itself in a notebook, in the theme's colours, and needs no kernel once it is there.

    >>> import robustpir_widgets as rw
    >>> rw.figures.grids(rw.figures.Grid([[1, 2]])).to_svg().count("<svg")
    1
    """

    drawing: Markup
    caption: str = ""

    def to_svg(self) -> str:
        return svg.document(self.drawing)

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write plain SVG, without the caption."""
        return write_text(svg_path(path), self.to_svg())

    def __repr__(self) -> str:
        return f"Figure: {self.caption}" if self.caption else "Figure"

    def _repr_html_(self) -> str:
        caption = markup.tag("p.faint", self.caption) if self.caption else ""
        return markup.standalone(self.drawing, caption)

    def _repr_svg_(self) -> str:
        return self.to_svg()
