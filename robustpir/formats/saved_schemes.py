"""A code and a scheme as the plain values that a scenario holds.

The generator is the code: a name is only its label. A built-in scheme is its name, and any other is its tables.
"""

from collections.abc import Callable, Mapping
from typing import Any

from ..analysis.own_planners import has_own_planner, takes_first_answers
from ..checks import Down, whole
from ..codes.constructors import evident_name
from ..core import Code, Scheme
from ..field import field_of
from ..options.send_ahead import sends_ahead
from ..schemes.draws import Draw
from ..schemes.registry import KINDS, build, kind_of
from ..schemes.written import TableScheme

VERSION_1_KINDS = {"robust", "fixed-redundancy", "capacity", "chor", "everything", "direct", "table"}
VERSION_1_KEYS = {"field", "polynomial", "generator", "kind", "table", "alpha", "nu", "t", "liars"}


def saved_code(code: Code) -> dict[str, Any]:
    saved = {"field": code.gf.order, "polynomial": code.gf.polynomial, "generator": code.matrix.tolist()}
    labels = {
        "name": None if code.name == evident_name(code) else code.name,
        "groups": code.groups,
        "caveat": code.caveat,
    }
    return saved | {key: label for key, label in labels.items() if label}


def restored_code(saved: Mapping[str, Any]) -> Code:
    polynomial = saved["polynomial"]
    gf = field_of(saved["field"], None if polynomial is None else whole("polynomial", polynomial))
    code = Code(saved["generator"], gf)
    return code.labelled(saved.get("name"), saved.get("groups", ()), saved.get("caveat"))


def saved_scheme(scheme: Scheme, down: Down) -> dict[str, Any]:
    kind = kind_of(scheme)
    if kind:
        names = [*KINDS[kind].parameters, *(name for name in KINDS[kind].options if getattr(scheme, name))]
        saved: dict[str, Any] = {"kind": kind} | {name: getattr(scheme, name) for name in names}
        if "pads" in saved:
            saved["pads"] = saved_code(saved["pads"])
        return saved
    written = scheme if is_its_tables(scheme) else _as_sent(scheme, down)
    assert isinstance(written, TableScheme)
    draws = [{"wanted": d.wanted, "chance": str(d.chance), "table": d.table.to_text()} for d in written.draws]
    tables = {"table": draws[0]["table"]} if written.secret.choice is None else {"tables": draws}
    saved = {"kind": "table"} | tables | written.settings
    check_that_it_loads(written, lambda: restored_scheme(saved, written.code))
    return saved


def check_that_it_loads(scheme: TableScheme, load: Callable[[], Scheme]) -> None:
    """Python can build tables that text cannot hold. Their author should learn that now, not when a file is opened."""
    try:
        again = load()
    except ValueError as error:
        raise ValueError(f"{scheme.name} is not saved, because the file could not be opened again: {error}") from None
    if not isinstance(again, TableScheme) or again.meant != scheme.meant:
        raise ValueError(
            f"{scheme.name} is not saved, because its letters would have another meaning in the file: "
            'if they name files, say so, as in files="ab", and write the table for wanting the first'
        )


def restored_scheme(saved: Mapping[str, Any], code: Code) -> Scheme:
    parameters = dict(saved)
    kind = parameters.pop("kind")
    if "pads" in parameters:
        parameters["pads"] = restored_code(parameters["pads"])
    if kind != "table":
        return build(kind, code, **parameters)
    if "tables" in parameters:
        parameters["table"] = [Draw(**draw) for draw in parameters.pop("tables")]
    return TableScheme(code=code, **parameters)


def fits_version_1(code: Mapping[str, Any], scheme: Mapping[str, Any]) -> bool:
    return scheme["kind"] in VERSION_1_KINDS and {*code, *scheme} <= VERSION_1_KEYS


def is_its_tables(scheme: Scheme) -> bool:
    """A subclass may plan otherwise."""
    return isinstance(scheme, TableScheme) and not has_own_planner(scheme) and not scheme.quorum


def _as_sent(scheme: Scheme, down: Down) -> TableScheme:
    """The table that a planner in Python gives with these silent nodes, under the same secret."""
    secret = scheme.secret
    if secret.choice or takes_first_answers(scheme) or sends_ahead(scheme):
        raise ValueError(f"{scheme.name} is more than a table, and a scenario holds no code: keep it in a notebook")
    return TableScheme(
        scheme.rehearse(secret.as_written(scheme.plan), down)[0].table,
        scheme.code,
        alpha=scheme.alpha,
        nu=scheme.nu,
        t=scheme.t,
        liars=scheme.liars,
        files=secret.files,
        hide=secret.hide,
        order=secret.order,
        coalitions=scheme.coalitions,
        narrow=scheme.narrow,
        name=scheme.name,
    )
