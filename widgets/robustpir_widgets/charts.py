"""Plotly figures as plain dicts. The browser adds the theme's colours."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

Figure = dict[str, Any]
BLUE, ORANGE, GREEN, PINK, RED, SKY, GREY = "#2585c7", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#8c8c8c"
STYLES = [
    (BLUE, "circle"),
    (ORANGE, "square"),
    (GREEN, "diamond"),
    (PINK, "triangle-up"),
    (RED, "x"),
    (SKY, "star"),
    (GREY, "cross"),
]


def line(name: str, points: Iterable[tuple[float, float | Fraction]], mode: str, colour: str, **style: Any) -> Figure:
    pairs = list(points)
    return {
        "type": "scatter",
        "name": name.replace("&", "&amp;").replace("<", "&lt;"),  # plotly reads tags in its labels
        "mode": mode,
        "opacity": style.get("opacity", 1),
        "x": [x for x, _ in pairs],
        "y": [float(y) for _, y in pairs],
        "line": {"color": colour, "width": style.get("width", 2), "dash": style.get("dash", "solid")},
        "marker": {
            "color": colour,
            "symbol": style.get("symbol", "circle"),
            "size": style.get("size", 9),
            "line": {"width": style.get("outline", 0), "color": colour},
        },
    }


def ring(name: str, points: Iterable[tuple[float, float]], colour: str = RED, size: int = 16) -> Figure:
    """It marks the point of a curve that is on show."""
    return line(name, points, "markers", colour, symbol="circle-open", size=size, outline=2)


def figure(traces: list[Figure], x: Figure, y: Figure, height: int, **layout: Any) -> Figure:
    axes = {
        name: {"automargin": True, "zeroline": False} | axis | {"title": {"text": axis.get("title", ""), "standoff": 4}}
        for name, axis in (("xaxis", x), ("yaxis", y))
    }
    margin = {"l": 10, "r": 10, "t": 10, "b": 10}
    legend = {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"}
    return {
        "data": traces,
        "layout": {"height": height, "margin": margin, "legend": legend, "showlegend": True} | axes | layout,
    }
