"""The built-in schemes by name, for saved scenarios, the command line and the workbench's form."""

from typing import Any, NamedTuple

from ..core import Code, RobustPIR, Scheme
from .any_code import AnyCodePIR
from .capacity import CapacityPIR
from .chor import ChorTwoServers
from .direct import AskDirectly
from .everything import DownloadEverything
from .fixed_redundancy import FixedRedundancyPIR
from .staircase import StaircasePIR
from .sun_jafar import BanawanUlukusPIR, SunJafarPIR
from .symmetric import SymmetricPIR


class Kind(NamedTuple):
    title: str
    scheme: Any
    parameters: tuple[str, ...] = ()
    options: tuple[str, ...] = ()  # parameters that are saved, and passed on, only if they are set
    needs_replicas: bool = False


# Saved scenarios use these keys, so none may change.
KINDS = {
    "robust": Kind("Robust PIR", RobustPIR, ("nu", "t", "alpha"), options=("narrow",)),
    "any-code": Kind("Any code", AnyCodePIR, ("nu", "alpha"), options=("pads", "narrow")),
    "fixed-redundancy": Kind("Fixed redundancy", FixedRedundancyPIR, ("nu", "t", "liars"), ("narrow",)),
    "capacity": Kind("Capacity", CapacityPIR),
    "chor": Kind("Chor's two servers", ChorTwoServers),
    "everything": Kind("Download everything", DownloadEverything),
    "direct": Kind("Ask directly", AskDirectly),
    "sun-jafar": Kind("Sun–Jafar", SunJafarPIR, ("files",), needs_replicas=True),
    "banawan-ulukus": Kind("Banawan–Ulukus", BanawanUlukusPIR, ("files",)),
    "staircase": Kind("Staircase-PIR", StaircasePIR, ("nu", "t"), needs_replicas=True),
    "symmetric": Kind("Symmetric PIR", SymmetricPIR, ("nu", "t", "alpha"), options=("narrow",)),
}


def kind_of(scheme: Scheme) -> str | None:
    """None for a user's own scheme, a subclass of a built-in one included."""
    return next((key for key, kind in KINDS.items() if type(scheme) is kind.scheme), None)


def usual_kind(code: Code) -> str:
    """The paper's scheme, or its form for any code where that does not apply."""
    return "robust" if code.is_mds else "any-code"


def build(key: str, code: Code, **parameters: object) -> Scheme:
    """Parameters that this kind does not take are ignored."""
    if key not in KINDS:
        raise ValueError(f"there is no scheme {key!r}: choose from {', '.join(KINDS)}")
    own = {name: parameters[name] for name in KINDS[key].parameters}
    own |= {name: parameters[name] for name in KINDS[key].options if parameters.get(name)}
    scheme: Scheme = KINDS[key].scheme(code.gf if key == "chor" else code, **own)
    return scheme
