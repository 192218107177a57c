"""What is counted: the traffic, the lost cells, and the nodes in a group or a coalition."""

from fractions import Fraction

from robustpir.display import appearance
from robustpir.display.picture import colour
from robustpir.toolkit import counted, independent_values, named, sends_ahead

from ..bench import Row, Working
from ..marks import Number
from ..story import Story


def upload(story: Story, subqueries: int) -> Working:
    c, total = story.run.catalogue, story.upload(subqueries)
    width = c.m * c.alpha
    if story.run.scheme.narrow:
        count = sum(subquery <= subqueries for _, subquery in story.queries)
        says = (
            f"The pads are narrow: a query has m = {c.m:,} symbols for each stripe that it touches. With whole pads "
            f"each would have mα = {width:,}, or {count * width:,} in all. Those to silent nodes count too."
        )
        return Working(f"Upload: {counted(total, 'symbol')} in {counted(count, 'query', 'queries')}", says=says)
    sent = counted(total // width, "query", "queries")
    says = (
        f"A query has a symbol for each stripe of each file: mα = {c.m:,}·{c.alpha:,}. Those to silent nodes count too."
    )
    if sends_ahead(story.run.scheme):
        says += " So do those that are held and never read."
    return Working(f"Upload: {sent} × {counted(width, 'symbol')} = {counted(total, 'symbol')}", says=says)


def download(story: Story, subqueries: int) -> Working:
    length, total = story.run.catalogue.length, story.download(subqueries)
    title = f"Download: {counted(total // length, 'answer')} × {counted(length, 'symbol')} = {counted(total, 'symbol')}"
    return Working(title, says="An answer is as long as one stripe of one block. Only those that come back count.")


def cpop(story: Story, subqueries: int) -> Working:
    size, total = story.run.catalogue.file_symbols, story.download(subqueries)
    title = f"cPoP = {counted(total, 'symbol')} down ÷ {size:,} in the file = {Fraction(total, size)}"
    says = "cPoP is the communication price of privacy: the symbols downloaded for each symbol of the file. "
    return Working(title, says=says + "Asking for the file openly would cost 1.")


def losses(story: Story, layer: int) -> Working:
    """What each lost cell would have delivered."""
    progress, lost = story.run.progress, story.lost_in(layer)
    parts = [progress.part(at)[0].symbol for at in lost]
    lines = [
        Row.of("node", [node for node, _ in lost]),
        Row.of("subquery", [subquery for _, subquery in lost]),
        Row("part lost", [Number(appearance.name(p), tint="" if p.is_pad else colour(p)) for p in parts], True),
    ]
    says = "A part is what a cell delivers: a value of a stripe or, if its pad went alone, of that pad's interference."
    return Working(f"Lost at {named('node', {node for node, _ in lost})}", lines, says)


def held(story: Story, read: int) -> Working:
    """The queries that were sent ahead, once so many subqueries have been read."""
    waiting = sum(subquery > read for _, subquery in story.queries)
    title = f"{counted(waiting, 'query', 'queries')} of {len(story.queries):,} went up and have not been read"
    says = (
        "A query costs upload whether or not it is read, but only an answer costs download. The more nodes are "
        "silent, the more answers it takes from each of the others to cancel the pads."
    )
    return Working(title if waiting != 1 else title.replace("have", "has"), says=says)


def group(story: Story, number: int) -> Working:
    code = story.run.scheme.code
    nodes = code.groups[number - 1]
    independent = independent_values(code, nodes)
    says = f"Its {counted(len(nodes), 'node holds', 'nodes hold')} {counted(independent, 'independent value')} of each"
    says += f" stripe, where a file takes k = {code.k}."
    if independent < len(nodes):
        says += " So the group can rebuild a lost node by itself, and asking all of it gives a value twice."
    return Working(f"Local group {number} is {named('node', nodes)}", says=says)


def coalition(story: Story, number: int) -> Working:
    nodes = (story.run.scheme.coalitions or ())[number - 1]
    says = (
        "The scheme claims to hide the file even if these pool their queries. Make nodes colluding to try any others."
    )
    return Working(f"Coalition {number} is {named('node', nodes)}", says=says)
