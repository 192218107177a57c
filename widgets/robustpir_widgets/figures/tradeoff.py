"""What a weakly private scheme gives away, against what it downloads."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import robustpir as rp
from robustpir.toolkit import instance

from .. import charts
from ..plotting import plot
from .figure import Figure

Family = rp.Scheme | Iterable[rp.Scheme]
AN_EXAMPLE = 'rp.WeakPIR(rp.Code.replication(2), direct="3/4")'


class Point(NamedTuple):
    cpop: float
    bits: float | None
    files: int
    is_sampled: bool  # whether the cPoP is the mean over only some of the client's keys


def leakage(
    schemes: Family | Mapping[Any, Family], *, files: int | None = None, t: int | None = None, caption: str = ""
) -> Figure:
    """The bits that the worst coalition learns, against the mean cPoP. Each point is one scheme's `rp.audit`.

    In a mapping from names, each list of schemes is a curve, and each lone scheme a point. In a list, or a mapping
    from a parameter's values, schemes of one name and size share a curve. `files` and `t` are the audit's. By default
    a scheme for any number of files is audited for as many as the others have. Where the audit does not know the bits,
    there is no point: a dotted line spans all that they could be.

    >>> two = rp.Code.replication(2)
    >>> leakage([rp.WeakPIR(two, direct=eighths / 8) for eighths in range(4, 9)])
    Figure: Each point is an audit, with 2 equally likely files.
    >>> leakage({"bent coin": rp.WeakPIR(two, "3/4", files=3), "pads": rp.ChorTwoServers()})
    Figure: Each point is an audit, with 3 equally likely files.
    """
    families = _families(schemes)
    own = {scheme.secret.m for family in families.values() for scheme in family if scheme.secret.m}
    usual = own.pop() if len(own) == 1 else 2
    curves = {
        name: [_audited(name, scheme, (scheme.secret.m or usual) if files is None else files, t) for scheme in family]
        for name, family in families.items()
    }
    traces = [trace for place, (name, points) in enumerate(curves.items()) for trace in _traces(name, points, place)]
    points = [point for points in curves.values() for point in points]
    top = math.log2(max(point.files for point in points)) or 1
    upward = {"title": "leakage, bits", "range": [-0.03 * top, 1.06 * top]}
    drawing = plot(charts.figure(traces, {"title": "download, cPoP"}, upward, 0))
    return Figure(drawing, f"{caption} {_method(points)}".strip())


def _families(schemes: Family | Mapping[Any, Family]) -> dict[str, list[rp.Scheme]]:
    if not isinstance(schemes, Mapping):
        families = _by_kind(_listed(schemes))
    elif all(isinstance(value, rp.Scheme) and not isinstance(key, str) for key, value in schemes.items()):
        families = _by_kind(_listed(schemes.values()))
    else:
        families = {str(name): _listed(family) for name, family in schemes.items()}
    if not families or not all(families.values()):
        raise ValueError(f"there is a curve with no scheme: give each at least one, such as {AN_EXAMPLE}")
    return families


def _listed(family: Any) -> list[rp.Scheme]:
    schemes = list(family) if isinstance(family, Iterable) and not isinstance(family, str) else [family]
    for scheme in schemes:
        instance("each of the schemes", scheme, rp.Scheme, AN_EXAMPLE)
    return schemes


def _by_kind(schemes: list[rp.Scheme]) -> dict[str, list[rp.Scheme]]:
    families = defaultdict(list)
    for scheme in schemes:
        files = f", {scheme.secret.m} files" if scheme.secret.m else ""
        families[f"{scheme.name}, ({scheme.code.n},{scheme.code.k}) code{files}"].append(scheme)
    return families


def _audited(name: str, scheme: rp.Scheme, files: int, t: int | None) -> Point:
    report = rp.audit(scheme, t=t, files=files)
    if report.decodable is False:  # it is None for a sample of the keys
        raise ValueError(f"a scheme of “{name}” does not decode, so it has no price: mend it, or leave it out")
    return Point(float(report.cpop), report.bits, files, report.method == "sample")


def _traces(name: str, points: list[Point], place: int) -> list[charts.Figure]:
    """A curve through the points that are known, and an upright line for each of the others."""
    rounds, style = divmod(place, len(charts.STYLES))
    colour = charts.STYLES[style][0]
    symbol = charts.STYLES[(style + rounds) % len(charts.STYLES)][1]  # a colour comes round with another marker
    known = sorted((point.cpop, point.bits) for point in points if point.bits is not None)
    unknown = [point for point in points if point.bits is None]
    is_whole = len(known) > 1 and not unknown  # a line past an unknown point would be a guess at it
    traces = [charts.line(name, known, "lines+markers" if is_whole else "markers", colour, symbol=symbol)]
    for point in unknown:
        span = [(point.cpop, 0.0), (point.cpop, math.log2(point.files))]
        upright = charts.line(f"{name}: bits not known", span, "lines", colour, dash="dot")
        traces.append(upright | {"showlegend": len(traces) == 1})
    return traces


def _method(points: list[Point]) -> str:
    files = " or ".join(map(str, sorted({point.files for point in points})))
    said = f"Each point is an audit, with {files} equally likely files."
    if any(point.bits is None for point in points):
        said += " A dotted line is a scheme whose bits are not known: they lie somewhere on it."
    if any(point.is_sampled for point in points):
        said += " Where there are too many keys to list, its cPoP is from a sample."
    return said
