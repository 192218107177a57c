"""Sphinx's settings for the book."""

import re
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from docutils import nodes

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


def _is_internal(app: Any, owner: str, name: str, member: object, skipped: bool, options: object) -> bool:
    """Of a class, the reference shows what the manual promises to keep."""
    promises = (Path(app.srcdir, "manual/docs", page).read_text(encoding="utf-8") for page in ("api.md", "variants.md"))
    return skipped or (owner == "class" and not any(re.search(rf"[`.]{name}[`(\[]", text) for text in promises))


def _unquote_pictures(app: Any, page: Any) -> None:
    """Markdown spells a space in a picture's name as %20, and Sphinx would look for a file of that name."""
    for picture in page.findall(nodes.image):
        if not urlsplit(picture["uri"]).scheme:
            picture["uri"] = unquote(picture["uri"])


def setup(app: Any) -> None:
    app.connect("autodoc-skip-member", _is_internal)
    app.connect("doctree-read", _unquote_pictures, priority=100)
