"""Sphinx's settings for the book."""

import re
from pathlib import Path
from typing import Any

project = html_title = "robustpir"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx_copybutton", "robustpir_widgets.book.scenes"]
exclude_patterns = ["lessons/*.md", "lessons/**/*.md", "lessons/*.rst", "lessons/**/*.rst", ".doctrees"]

nb_execution_mode = "off"  # the lessons come executed
nb_ipywidgets_js: dict[str, Any] = {}  # they would come from another server
myst_enable_extensions = ["amsmath", "dollarmath", "html_image"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
smartquotes = False  # or --solutions would lose a hyphen
suppress_warnings = ["myst.header", "mystnb.unknown_mime_type"]

mathjax_path = "mathjax/tex-chtml-full.js"
mathjax3_config = {"options": {"enableMenu": False}}  # the menu's options load from another server

default_role = "code"  # docstrings quote code as Markdown does
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_inherit_docstrings = False
autodoc_preserve_defaults = True
add_module_names = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_static_path = ["_static"]
html_css_files = ["book.css"]
html_js_files = ["book.js"]
html_favicon = "_static/icon.svg"
html_copy_source = html_show_copyright = html_use_index = html_domain_indices = False
html_theme_options: dict[str, Any] = {"top_of_page_buttons": []}
copybutton_exclude = ".linenos, .gp, .go"
copybutton_selector = "div:not(.output) > div.highlight pre"


def setup(app: Any) -> None:
    """Of a class, the reference shows what the API page promises to keep."""
    promised = Path(app.srcdir, "manual/docs/api.md").read_text(encoding="utf-8")
    promised += Path(app.srcdir, "manual/docs/variants.md").read_text(encoding="utf-8")
    names = set(re.findall(r"[`.](\w+)[`(\[]", promised))

    def is_skipped(app: Any, owner: str, name: str, member: object, skipped: bool, options: object) -> bool:
        return skipped or (owner == "class" and name not in names)

    app.connect("autodoc-skip-member", is_skipped)
