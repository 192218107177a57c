"""`robustpir audit` and `robustpir sweep`."""

import json
import re
import sys
from argparse import ArgumentTypeError, Namespace
from itertools import groupby
from pathlib import Path
from typing import Any

from ..analysis.audit import audit
from ..analysis.report import exact_json
from ..analysis.rows import SHOWN
from ..analysis.structure import kinds, survival_test
from ..analysis.sweep import Sweep, SweepRow, sweep
from ..core import Scheme
from ..notation.files import no_stripe_warning
from ..schemes.any_code import AnyCodePIR
from ..schemes.written import TableScheme
from . import schemes, workers


def add_commands(commands: Any) -> None:
    parser = commands.add_parser("audit", help="prove a table or a scheme private and decodable, or show why it is not")
    parser.add_argument(
        "--down", type=_schedule, default={}, metavar="1,3", help="the silent nodes; 3:2 is node 3 from Layer 2"
    )
    parser.add_argument(
        "--coalition", type=node_list, action="append", metavar="1,2", help="in place of -t; repeatable"
    )
    schemes.add_options(parser)
    parser.set_defaults(command=_audit)

    parser = commands.add_parser("sweep", help="audit every failure pattern of a scheme or a table")
    parser.add_argument("--up-to", type=int, help="the largest pattern (default: ν)")
    parser.add_argument("--late", action="store_true", help="let nodes fall silent in any layer, not only the first")
    parser.add_argument("--sample", type=int, help="audit this many patterns at most")
    parser.add_argument("--seed", type=int, default=0, help="of the sample")
    parser.add_argument("--csv", metavar="FILE", help="also write the rows here")
    workers.add_options(parser)
    schemes.add_options(parser)
    parser.set_defaults(command=_sweep)


def node_list(text: str) -> list[int]:
    if not re.fullmatch(r"[0-9,\s{}]*", text):
        raise ArgumentTypeError(f"nodes are numbers with commas between them, such as 1,3, not {text!r}")
    return [int(node) for node in re.findall(r"[0-9]+", text)]


def _schedule(text: str) -> dict[int, int]:
    """Each silent node's first silent layer."""
    entry = r"([0-9]+)(?:\s*:\s*([0-9]+))?"
    if re.sub(rf"{entry}|[,\s{{}}]", "", text):
        raise ArgumentTypeError(f"nodes are numbers with commas between them, such as 1,3 or 1,3:2, not {text!r}")
    return {int(node): int(layer or 1) for node, layer in re.findall(entry, text)}


def _audit(options: Namespace) -> int:
    scheme = schemes.scheme_of(options)
    threat = {"coalitions": options.coalition, "liars": options.liars, "files": options.files}
    report = audit(scheme, None, options.down, options.t, **threat)
    if options.json:
        print(json.dumps(report.to_dict()))
    else:
        print(report)
        if isinstance(scheme, AnyCodePIR) and report.decodable:  # or else the report has said it
            print(scheme.explain(options.down, report.cpop))
        print(f"Audited on a {scheme.code}.", *filter(None, [scheme.code.caveat]))
        for line in schemes.assumptions(scheme, options):
            print(line)
    return 0 if report.passed else 1


def _sweep(options: Namespace) -> int:
    if options.csv and not Path(options.csv).resolve().parent.is_dir():
        raise ValueError(f"cannot write {options.csv}: make its folder first")
    scheme = schemes.scheme_of(options)
    with workers.executor_of(options) as executor:
        choice = {
            "up_to": options.nu if options.up_to is None else options.up_to,
            "sample": options.sample,
            "seed": options.seed,
            "t": options.t,
            "files": options.files,
            "late": options.late,
        }
        rows = sweep(scheme, executor, liars=options.liars, progress=sys.stderr.isatty(), **choice)
    if options.csv:
        rows.to_csv(options.csv)
    summary = {
        "patterns": rows.total,
        "complete": rows.complete,
        "total_is_exact": rows.total_is_exact,
        "proved": rows.proved,
        "failures": len(rows.failures),
        "traffic_unit": "rows",
    }
    if options.json:
        print(json.dumps(summary | _reading_json(scheme) | {"rows": list(map(_row_json, rows))}))
    else:
        print(*_reading_lines(scheme), scheme, *schemes.caveats(scheme), rows, sep="\n")
        for line in (*_kind_lines(scheme, rows), *_failure_lines(scheme, rows, options)):
            print(line)
    if rows.interrupted:
        return 130
    return 0 if all(row.passed for row in rows) else 1


def _kind_lines(scheme: Scheme, rows: Sweep) -> list[str]:
    """The first few rows say little of the rest, least of all where it matters which nodes are silent."""
    if rows.late or not (isinstance(scheme, AnyCodePIR) or len(rows) > SHOWN):
        return []
    return [
        f"{size} silent: " + ", ".join(f"{kind.label} × {len(kind.patterns):,}" for kind in alike)
        for size, alike in groupby(kinds(rows, survival_test(scheme.code)), key=lambda kind: kind.size)
    ]


def _failure_lines(scheme: Scheme, rows: Sweep, options: Namespace) -> list[str]:
    """Why the smallest failure fails, which its row does not say."""
    if not rows.failures or rows.interrupted:
        return []
    report = audit(scheme, None, rows.failures[0].silent_from, options.t, liars=options.liars, files=options.files)
    privacy, decoding, *_ = report.verdicts()
    return [f"The smallest failure is {words}" for good, words in (privacy, decoding) if good is False]


def _reading_json(scheme: Scheme) -> dict[str, object]:
    if isinstance(scheme, TableScheme) and scheme.reading:
        return {"no_stripe": no_stripe_warning(scheme.fixed), "reading": scheme.reading.to_dict()}
    return {}


def _reading_lines(scheme: Scheme) -> list[object]:
    if isinstance(scheme, TableScheme):
        return [line for line in (no_stripe_warning(scheme.fixed), scheme.reading) if line]
    return []


def _row_json(row: SweepRow) -> dict[str, object]:
    traffic = {
        "download": exact_json(row.download),
        "upload": exact_json(row.upload),
        "load": list(map(exact_json, row.load)),
    }
    return vars(row) | traffic | {"down": sorted(row.down), "cpop": str(row.cpop)}
