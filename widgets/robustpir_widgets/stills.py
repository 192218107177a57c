"""A view with no script and no kernel: as a page of its own, and as the outputs that a notebook is saved with."""

import base64
import re
from collections.abc import Callable

from markupsafe import Markup

from robustpir.display import svg
from robustpir.display.markup import join, tag, unwired

from .panel import static

NOTICE = ". This is a still picture: to use it, run the notebook from the top."  # after the view's title
_PAGE_STYLE = Markup(":root { color-scheme: light dark; --jp-ui-font-color0: CanvasText; --jp-layout-color0: Canvas; }")

# These patterns read only what the views wrote, in which users' text is escaped.
_CHOSEN = re.compile(r'<button class="rp-button[^>]* aria-pressed="true"[^>]*>(.*?)</button>', re.DOTALL)
_CONTROL = re.compile(r'<(\w+)[^>]* class="[^"]*\brp-(?:button|note|live)[ "][^>]*>')
_NOTHING_CHOSEN = re.compile(r'<span class="rp-choice"[^>]*>(?:<span class="rp-faint">[^<]*</span>)? *</span>')
_DRAWING = re.compile(r'<(svg) class="rp-drawing[^>]*>')


def without_controls(html: str) -> Markup:
    """A chosen option becomes text, and other buttons go, with the hints and whatever has the class rp-live.

    A button that is part of a picture, such as a node, stays as a picture.
    """

    def inert(element: re.Match[str]) -> str:
        text = element[0].replace(' aria-pressed="true"', ' aria-current="true"')
        text = text.replace(' type="button"', "").replace(' role="button"', ' role="img"')
        if text.startswith("<button"):
            return text.replace("<button", '<span role="img"' if "aria-label=" in text else "<span", 1)
        return text.replace("</button", "</span")

    html = _with_each(_CONTROL, lambda _: " ", _CHOSEN.sub(r" <b>\1</b> ", html))
    html = _NOTHING_CHOSEN.sub("", re.sub("<input[^>]*>", " ", html))
    return Markup(unwired(re.sub("<[^>]*>", inert, html)))


def _with_each(opening: re.Pattern[str], replacement: Callable[[str], str], html: str) -> str:
    """Replace whole elements. The pattern finds an opening tag, and its group is the element's name."""
    pieces, done = [], 0
    while found := opening.search(html, done):
        depth, end = 0, len(html)
        for edge in re.compile(rf"<(/?){found[1]}\b[^>]*>").finditer(html, found.start()):
            if not edge[0].endswith("/>"):
                depth += -1 if edge[1] else 1
            if not depth:
                end = edge.end()
                break
        pieces += [html[done : found.start()], replacement(html[found.start() : end])]
        done = end
    return "".join([*pieces, html[done:]])


def page(title: str, still: Markup, styles: str) -> str:
    head = join(
        Markup('<meta charset="utf-8"><meta name="viewport" content="width=device-width">'),
        Markup('<link rel="icon" href="data:,">'),
        tag("title", title),
        tag("style", Markup(styles + static("still.css")), _PAGE_STYLE),
    )
    body = tag("body", tag("main.view.still", tag("h1", title), still))
    return f"<!doctype html>\n{tag('html', tag('head', head), body, lang='en')}\n"


def output(title: str, still: Markup, styles: str) -> str:
    """The HTML beside the widget. An untrusted notebook loses inline SVG, so each drawing is an image too."""

    def with_image(drawing: str) -> str:
        label = drawing.partition(' aria-label="')[2].partition('"')[0]
        source = base64.b64encode(svg.document(drawing).encode()).decode()
        image = f'<img class="rp-unstyled" alt="{label}" src="data:image/svg+xml;base64,{source}">'
        return f'<span class="rp-styled" style="display:none">{drawing}</span>{image}'

    with_images = Markup(_with_each(_DRAWING, with_image, str(still)))
    return _apart(styles, framed(tag("p.faint", title, NOTICE), with_images))


def stand_in(title: str, still: Markup, styles: str) -> str:
    """The output after the widget's. It is hidden, except where still.css sees that the widget is not there."""
    return _apart(styles, tag("div.stand-in", framed(tag("p.faint", title, NOTICE), still), style="display:none"))


def framed(*children: object) -> Markup:
    """MathJax must not read a `$` in a file name as a formula."""
    return Markup('<div class="rp-view rp-still mathjax_ignore tex2jax_ignore">{}</div>').format(join(*children))


def _apart(styles: str, html: Markup) -> str:
    """Classes of their own, or the styles in a notebook saved long ago would restyle the live views around them."""
    renamed = re.sub(' class="[^"]*"', lambda classes: classes[0].replace("rp-", "rps-"), html)
    rules = re.sub(r"/\*.*?\*/", "", styles + static("still.css"), flags=re.DOTALL).replace(".rp-", ".rps-")
    return f"<style>{rules}</style>{renamed}"
