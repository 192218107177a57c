"""The scheme that a command judges: a scheme file, a table on a code, or a built-in scheme on a code."""

from argparse import ArgumentParser, Namespace
from typing import Any

from .. import bounds
from ..core import Code, RobustPIR, Scheme, example
from ..schemes.registry import KINDS, build, usual_kind
from ..schemes.written import TableScheme
from . import codes, tables

OPTIONS = ("pads", "narrow")  # the flags that only some built-in schemes take
MOST_STRIPES = 60  # that a ν which nobody asked for may need


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "table",
        nargs="?",
        help="in place of --scheme: a scheme file (.toml), or a table in text, Markdown, CSV, TSV, LaTeX or .xlsx; "
        "- for standard input",
    )
    parser.add_argument("--scheme", choices=KINDS, help="default: robust, or any-code if the code is not MDS")
    parser.add_argument("--nu", type=int, help="the silent nodes to allow for; robust and any-code have a default")
    parser.add_argument("--pads", metavar="'rm(1,4)'", help="any-code's query code, by name; its t follows from this")
    parser.add_argument("--narrow", action="store_true", help="a pad covers only the stripes that its subquery touches")
    codes.add_options(parser)
    parser.add_argument("-t", "--t", type=int, help="colluding nodes (default: 1, or what a scheme file says)")
    parser.add_argument("--liars", type=int, help="lying nodes that decoding must survive (default: 0, likewise)")
    parser.add_argument("--files", type=int, help="the number of files, where the verdict depends on it (default: 2)")
    parser.add_argument("--alpha", type=int, help="stripes in a file (default: what the table or the scheme needs)")
    parser.add_argument("--json", action="store_true", help="print JSON")
    tables.add_options(parser)


def scheme_of(options: Namespace) -> Scheme:
    if options.table is None:
        return _built_in(options)
    for flag in ("scheme", "pads"):
        if getattr(options, flag):
            raise ValueError(f"a table is a scheme of its own: give either a table or --{flag}")
    given = tables.given(options)
    if isinstance(given, TableScheme):
        return _as_flagged(given, options)
    code = codes.code_of(options, given)
    t = 1 if options.t is None else options.t
    return TableScheme(given, code, alpha=options.alpha, nu=options.nu or 0, t=t, narrow=options.narrow)


def _as_flagged(scheme: TableScheme, options: Namespace) -> TableScheme:
    """A scheme file's scheme, where --nu and --narrow overrule the file."""
    changes: dict[str, Any] = {} if options.nu is None else {"nu": options.nu}
    if options.narrow:
        changes["narrow"] = True
    if not changes:
        return scheme
    return TableScheme(scheme.written, scheme.code, **(scheme.settings | changes))


def _built_in(options: Namespace) -> Scheme:
    if any(choice is not None for choice in tables.choices_of(options).values()):
        raise ValueError("the options for reading are for a table: give one, or leave them out")
    code = codes.code_of(options, None)
    kind = options.scheme or ("any-code" if options.pads else usual_kind(code))
    nu = example(options.example).nu if options.nu is None and options.example else options.nu
    t = 1 if options.t is None else options.t
    if nu is None and kind == "robust":
        nu = _usual_nu(code, t, options.alpha)
    if nu is None and "nu" in KINDS[kind].parameters and kind != "any-code":
        raise ValueError(f"the {kind} scheme needs the number of silent nodes to allow for: give it, as in --nu 1")
    chosen = {flag: getattr(options, flag) for flag in OPTIONS if getattr(options, flag)}
    for flag in chosen.keys() - KINDS[kind].options:
        takers = " or ".join(key for key in KINDS if flag in KINDS[key].options)
        raise ValueError(f"the {kind} scheme does not take --{flag}: leave it out, or give --scheme {takers}")
    numbers = {"nu": nu, "t": t, "alpha": options.alpha, "liars": options.liars or 0, "files": options.files or 2}
    scheme = build(kind, code, **numbers, **chosen)
    if (scheme.code.n, scheme.code.k) != (code.n, code.k) or options.alpha not in (None, scheme.alpha):
        raise ValueError(f"this scheme sets its own code or α, and is {scheme}: give those, or leave --alpha out")
    return scheme


def _usual_nu(code: Code, t: int, alpha: int | None) -> int:
    """All that the code can spare, unless α, which is an LCM over the sizes, would make the tables huge."""
    nu = 0
    while t >= 1 and nu < code.n - code.k - t:
        if alpha is None and bounds.alpha(code.n, code.k, nu + 1, t) > MOST_STRIPES:
            break
        nu += 1
    return nu


def assumptions(scheme: Scheme, options: Namespace) -> list[str]:
    """What the verdict depends on, and the command did not say."""
    if isinstance(scheme, RobustPIR) and options.nu is None and not options.example:
        return [f"No --nu was given, so ν = {scheme.nu}, and α = {scheme.alpha}."]
    return []


def caveats(scheme: Scheme) -> list[str]:
    """What a reader of the verdict should know about the code."""
    return [f"About the code: {scheme.code.caveat}"] if scheme.code.caveat else []
