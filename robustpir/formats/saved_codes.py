"""A code as the plain values that a scenario holds. The generator is the code: a name is only its label."""

from collections.abc import Mapping
from typing import Any

from ..checks import whole
from ..codes.constructors import evident_name
from ..core import Code
from ..field import field_of

VERSION_1_KEYS = {"field", "polynomial", "generator"}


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


def code_fits_version_1(saved: Mapping[str, Any]) -> bool:
    return saved.keys() <= VERSION_1_KEYS
