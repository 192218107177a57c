"""What a notebook or a terminal shows for the objects of the core."""

from ..checks.words import counted, named
from ..core import Code, QueryTable, Run, Scheme, Store
from ..core.storage import PerNode
from ..core.table import FilePath
from ..options.send_ahead import sends_ahead
from ..textfile import write_text
from ..traffic import uploads_of
from . import drawing, picture, svg
from .markup import html_matrix, html_table, standalone, tag

SLIGHT_UPLOAD = 10_000  # symbols. A toy's queries always outweigh its files, and its summary need not say so


def code_html(code: Code) -> str:
    matrix = html_matrix(code.matrix, f"{code}: generator", rows=16, columns=30)
    return standalone(matrix, tag("p", code.caveat) if code.caveat else "")


def store_html(store: Store) -> str:
    c = store.catalogue
    rows = [(f, e.name, f"{e.size:,}", e.digest[:12] + "…") for f, e in enumerate(c.entries[:12], 1)]
    listing = html_table(["file", "name", "symbols" if c.shape else "bytes", "SHA-256"], rows)
    return standalone(tag("p", repr(store)), listing, "⋮" * (c.m > 12)) + matrices_html(store.shards)


def matrices_html(matrices: PerNode) -> str:
    shown = [html_matrix(matrices.plain(node), f"node {node}") for node in list(matrices)[:30]]
    return standalone(tag("div.row", shown, "…" * (len(matrices) > 30)))


def table_html(table: QueryTable) -> str:
    return standalone(drawing.draw(table))


def table_svg(table: QueryTable, path: FilePath | None) -> str:
    text = svg.document(picture.draw(table))
    if path is not None:
        write_text(picture.svg_path(path), text)
    return text


def scheme_text(scheme: Scheme) -> str:
    said = [f"{scheme.name} on a {scheme.code}", f"ν = {scheme.nu}"]
    if scheme.coalitions:
        said.append(counted(len(scheme.coalitions), "coalition"))
    elif scheme.t != 1:
        said.append(f"t = {scheme.t}")
    if scheme.liars:
        said.append(f"b = {scheme.liars}")
    said.append(f"α = {scheme.alpha:,}")
    if scheme.secret.files:
        said.append(f"m = {scheme.secret.m}")
    if scheme.narrow:
        said.append("narrow pads")
    return ", ".join(said)


def scheme_html(scheme: Scheme) -> str:
    return standalone(tag("p", repr(scheme)))


def run_text(run: Run) -> str:
    return "\n".join([*_summary(run), repr(run.table)])


def run_html(run: Run) -> str:
    lines = [tag("p.bad" if line.startswith(("NOT", "Could")) else "p", line) for line in _summary(run)]
    return standalone(lines, drawing.draw(run.table, lost=run.progress.lost, unawaited=run.progress.unawaited()))


def _summary(run: Run) -> list[str]:
    name = run.catalogue.entries[run.wanted - 1].name
    file = f"file {run.wanted}"
    if name != file:
        file += f" ({name})"
    layers = f"in {counted(run.progress.layers, 'layer')}"
    if sends_ahead(run.scheme):
        layers = f"sent at once and read in {counted(run.progress.rounds, 'step')}"
    lines = [
        f"Could not retrieve {file}: {run.failure}" if run.failure else f"Retrieved {file} by {run.scheme}",
        f"{counted(run.table.d, 'subquery', 'subqueries')} {layers}, "
        f"{named('node', run.down)} silent; "
        f"{run.upload:,} symbols up, {run.download:,} down; cPoP = {run.cpop}",
    ]
    if not run.scheme.narrow and run.upload > max(SLIGHT_UPLOAD, run.catalogue.m * run.catalogue.file_symbols):
        uploads = uploads_of(run)
        excess = uploads and uploads.excess()
        if excess:
            lines.append(excess)
    if run.liars:
        lines.append(f"Wrong answers from {named('node', run.liars)} were corrected")
    if run.leak:
        lines.append(f"NOT PRIVATE: at {run.leak}")
    return lines
