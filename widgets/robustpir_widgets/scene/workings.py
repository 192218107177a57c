"""The arithmetic behind each number. A number names its working, such as "answer 3 1", and that names others."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from robustpir import svg
from robustpir.markup import counted, named, subscript
from robustpir.notation import appearance
from robustpir.notation.picture import colour
from robustpir.toolkit import Cell, DrawnSecret, Symbol, independent_values

from .. import run_facts, secret
from . import marks
from .marks import Number
from .story import Story


class Line(NamedTuple):
    label: str
    numbers: Sequence[Number]
    is_result: bool = False


class Working(NamedTuple):
    """Lines of numbers in columns, and what they come to. `focus` is the column that must be on show."""

    title: str
    lines: Sequence[Line] = ()
    says: str = ""
    focus: int = 0
    content: bytes | None = None  # a real file, shown in place of lines
    name: str = ""
    paged: bool = False  # the reader asked for the columns from `focus` on


def opened(story: Story, name: str) -> Working:
    """A name may end in "@20", for the columns from that one on."""
    name, paged, column = name.partition(" @")
    kind, _, arguments = name.partition(" ")
    if kind == "pad":
        working = pad(story, next(symbol for symbol in story.run.table.symbols if str(symbol) == arguments))
    else:
        working = _KINDS[kind](story, *map(int, arguments.split()))
    lines = tuple(line._replace(numbers=tuple(line.numbers)) for line in working.lines)  # to be a cache's key
    return working._replace(lines=lines, name=name, paged=bool(paged), focus=int(column or working.focus))


def symbol(story: Story, file: int, block: int, stripe: int) -> Working:
    c, blocks = story.run.catalogue, story.blocks(file)
    name = _block_names(story, file, stripe)[block - 1]
    says = (
        f"It is a number from 0 to {c.code.gf.order - 1}, an element of {c.code.gf}. Nothing made it: it is the data."
    )
    if isinstance(story.files[c.names[file - 1]], bytes):
        says = f"The file's bytes are cut into elements of {c.code.gf}. This is the first of a row of {c.length:,}."
    where = f"block {block}, stripe {stripe} of {run_facts.file_name(story.run, file)}"
    title = f"{name} = {blocks[block - 1][stripe - 1]} is {where}"
    return Working(title, says=says)


def shard(story: Story, node: int) -> Working:
    c, values = story.run.catalogue, story.shard(node)
    says = f"A row for each stripe of each file: mα = {c.m:,}·{c.alpha:,} = {len(values):,}. Open any of them."
    first = (story.run.wanted - 1) * c.alpha
    return Working(f"The shard of node {node}", [Line("shard", _shard_numbers(story, node))], says, first)


def stored(story: Story, node: int, row: int) -> Working:
    c, code = story.run.catalogue, story.run.catalogue.code
    file, stripe = (row - 1) // c.alpha + 1, (row - 1) % c.alpha + 1
    values = [block[stripe - 1] for block in story.blocks(file)]
    numbers = [Number(v, f"symbol {file} {b} {stripe}", _tint(story, row - 1)) for b, v in enumerate(values, 1)]
    column = code.matrix[:, node - 1].tolist()
    products, says = _products(story, values, column, story.shard(node)[row - 1])
    says = f"Column {node} of the generator is node {node}'s. {says}"
    lines = [
        Line(f"stripe {stripe} of {run_facts.file_name(story.run, file)}", numbers),
        Line(f"× column {node}", _plain(column)),
        products,
    ]
    what = (
        story.notation.sum([(story.stripe(stripe, file), node, 1)])
        if story.notation.by_blocks
        else f"stripe {stripe} × column {node}"
    )
    return Working(f"Node {node} keeps {what} = {story.shard(node)[row - 1]}", lines, says)


def pad(story: Story, which: Symbol) -> Working:
    c, name = story.run.catalogue, appearance.name(which)
    vector = story.pad(which)
    says = (
        f"Each of its mα = {len(vector):,} symbols is drawn at random from 0 to {c.code.gf.order - 1}. "
        "Whatever is added to it, the sum is just as random."
    )
    if story.run.pads.covers is not None:
        covered = story.run.pads.covers[which]
        stripes = named("stripe", covered) if len(covered) <= 6 else f"{len(covered):,} stripes"
        says = (
            f"It is narrow: random on {stripes} of every file, which its subquery touches. The rows with a dot are "
            "zero, and are not sent."
        )
    return Working(f"{name} is a pad, which the client keeps secret", [Line(name, _plain(vector))], says)


def query(story: Story, node: int, subquery: int) -> Working:
    run, mask = story.run, story.mask((node, subquery))
    cell = (run.table[node, subquery] or Cell()).without_shared
    c, vector = run.catalogue, story.query((node, subquery))
    terms = [cell[:1], cell[1:2], cell[2:]]
    lines = [_term_line(story, Cell(term), first=i == 0) for i, term in enumerate(terms) if term]
    stripes = [symbol.number or 1 for _, symbol in cell if symbol.is_wanted]
    has_pad, first = any(symbol.is_pad for _, symbol in cell), (run.wanted - 1) * c.alpha
    if story.notation.named_files and not has_pad and cell:
        selects = cell[0].symbol
        file = run_facts.file_name(run, selects.file or run.wanted)
        says = f"{appearance.name(selects)} has its one 1 at stripe {selects.number} of {file}. "
        says += "The node sees only numbers."
    elif not cell:
        says = "It is all zeros."
    elif stripes:
        says = f"{appearance.name(story.stripe(stripes[0]))} has its one 1 at stripe {stripes[0]} of the wanted file. "
        says += "The pad hides it." if has_pad else "There is no pad here."
        if not has_pad and not run.scheme.secret.only_pads:
            says = (
                f"e{subscript(stripes[0])} selects that stripe of the wanted file, and e₁⁽²⁾ stripe 1 of "
                "another, file 2. The node sees only the numbers."
            )
    elif has_pad:
        says = "No stripe is asked for: the answer will be interference alone."
    else:
        says = "It asks for other files alone: e₁⁽²⁾ selects stripe 1 of file 2."
    if len(cell) != 1:
        lines.append(Line("= query", _plain(vector), is_result=True))
        says += f" {rules(story)}"
    if run_facts.UNSENT in vector:
        says += " Rows with a dot are not sent."
    title = f"Query {subquery} to node {node} is {_brief(cell)}"
    if mask:
        title += f", and names {marks.written(mask)} for the node to add"
    if story.drawn and (run.scheme.secret.hide or run.scheme.secret.order):
        origin = story.drawn.origins[node, subquery]
        title += f". It is written as {_brief(story.drawn.written[origin] or Cell())}, in column {origin[1]}"
    return Working(title, lines, says, first + min(stripes, default=1) - 1 if stripes else 0)


def product(story: Story, node: int, subquery: int) -> Working:
    at, c = (node, subquery), story.run.catalogue
    vector, result = story.queries[at].tolist(), story.product(at)
    asked = Line(f"query {subquery}", [Number(value, f"query {node} {subquery}") for value in story.query(at)])
    if result is None:
        return Working(f"Node {node} multiplies query {subquery} into its shard", [asked], "A run holds no shards.")
    products, says = _products(story, vector, story.shard(node), result)
    if c.length > 1:
        says += f" The answer is a row of {c.length:,} such sums."
    title = f"Node {node} multiplies query {subquery} into its shard: {result}"
    return Working(title, [asked, Line("× shard", _shard_numbers(story, node)), products], says)


def answer(story: Story, node: int, subquery: int) -> Working:
    working, sent = product(story, node, subquery), story.answers[node, subquery][0]
    if story.mask((node, subquery)):
        working = masked(story, node, subquery)
    if node not in story.lying:
        return working._replace(title=f"Node {node} answers query {subquery} with {sent}")
    honest = story.honest_answer((node, subquery))
    truth = "" if honest is None else f", but the true answer is {honest}"
    return working._replace(title=f"Node {node} lies: it sends {sent}{truth}")


def masked(story: Story, node: int, subquery: int) -> Working:
    """An answer as its product plus the rows that the nodes share."""
    at = node, subquery
    name, total = marks.written(story.mask(at)), story.honest_answer(at)
    title = f"Node {node} adds {name} to its product"
    says = f"The nodes know {name}, which is random and new for this retrieval. The client is not told it."
    if total is None:
        return Working(title, says=says)
    lines = [
        Line("query × shard", [Number(story.product(at), f"product {node} {subquery}")]),
        Line(f"+ {name}", _plain([story.mask_value(at)])),
        Line("= answer", _plain([total]), is_result=True),
    ]
    return Working(f"{title}: {total}", lines, f"{says} {rules(story)}")


def fact(story: Story, serial: int) -> Working:
    found = story.facts[serial]
    title = f"{found.expression} = {found.value}" + ", which rests on a lie" * story.rests_on_a_lie(found)
    numbers = [marks.from_fact(used, story.rests_on_a_lie(used)) for used in found.inputs]
    if found.cell:
        before, noise = found.inputs
        lines = [Line(before.expression, numbers[:1]), Line(f"− ({noise.expression})", numbers[1:])]
        says = f"The answer of node {found.cell[0]} to query {found.cell[1]}, less its interference. {rules(story)}"
        return Working(title, [*lines, Line(f"= {found.expression}", _plain([found.value]), is_result=True)], says)
    products, says = _products(story, [used.value for used in found.inputs], found.weights, found.value)
    names = Line("known", _plain([used.expression for used in found.inputs]))
    says = f"With these weights, the known expressions add up to {found.expression}. {says}"
    return Working(title, [names, Line("its value", numbers), Line("× weight", _plain(found.weights)), products], says)


def check(story: Story) -> Working:
    """A sum that is zero when every node is honest, and is not."""
    weights = list(story.failed_check.values())
    values = [int(story.answers[at][0]) for at in story.failed_check]
    total = story.weighted_sum(weights, values)
    products, says = _products(story, values, weights, total)
    answers = [
        Number(v, f"answer {j} {s}", wrong=j in story.lying)
        for v, (j, s) in zip(values, story.failed_check, strict=True)
    ]
    nodes = Line("node", _plain([node for node, _ in story.failed_check]))
    lines = [nodes, Line("answer", answers), Line("× weight", _plain(weights)), products]
    says = f"With these weights, the pads and the files all cancel. {says} So a node has lied."
    return Working(f"A check that honest answers would bring to 0 gives {total}", lines, says)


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
    if story.run.scheme.sends_ahead:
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
        Line("node", _plain([node for node, _ in lost])),
        Line("subquery", _plain([subquery for _, subquery in lost])),
        Line("part lost", [Number(appearance.name(p), tint="" if p.is_pad else colour(p)) for p in parts], True),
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


def draw(story: Story) -> Working:
    """The tables that the client chooses among."""
    drawn = _drawn(story)
    file, chosen = run_facts.file_name(story.run, story.run.wanted), (drawn.number or 1) - 1
    numbers = [Number(index + 1, tint=svg.ACCENT if index == chosen else "") for index in range(len(drawn.outcomes))]
    lines = [Line("table", numbers), Line("chance", _plain([outcome.chance for outcome in drawn.outcomes]))]
    says = f"These are the chances when {file} is wanted. The tables and their chances are public; the draw is not."
    return Working(f"The client drew {secret.which(drawn)}", lines, says, chosen)


def hidden(story: Story, file: int) -> Working:
    """What stands in for one file's stripes."""
    run, drawn, name = story.run, _drawn(story), run_facts.file_name(story.run, file)
    symbols = [story.stripe(number, file) for number in range(1, run.catalogue.alpha + 1)]
    names = _plain([appearance.name(symbol) for symbol in symbols])
    if run.scheme.secret.hide == "permute":
        sent = [symbols[number - 1] for number in secret.permutation(run, drawn, file)]
        lines = [Line("written", names), Line("sent as", [Number(appearance.name(s), tint=colour(s)) for s in sent])]
        says = "Every permutation is as likely, and each file has its own. So a stripe's number alone says nothing."
        return Working(f"The secret permutation of {name}", lines, says)
    rows = zip(symbols[:3], secret.mixing(run, drawn, file), strict=False)
    lines = [Line("so much of", names), *(Line(f"for {appearance.name(symbol)}", _plain(row)) for symbol, row in rows)]
    says = (
        "Every invertible matrix is as likely, and each file has its own. A node sees only which sums depend on which."
    )
    return Working(f"The secret mixing of {name}: {len(lines) - 1} of its {len(symbols)} rows", lines, says)


def order(story: Story, node: int) -> Working:
    sent, origins = story.run.table.sent_to(node), _drawn(story).origins
    lines = [
        Line("sent as query", [Number(subquery, f"query {node} {subquery}") for subquery in sent]),
        Line("written in column", _plain([origins[node, subquery][1] for subquery in sent])),
    ]
    says = "Every order is as likely, and each node has its own. So a query's place alone says nothing."
    return Working(f"The secret order of node {node}'s queries", lines, says)


def written(story: Story, node: int, column: int) -> Working:
    """From a cell of the table as it is written to the query that it becomes."""
    drawn = _drawn(story)
    at = next(sent for sent, origin in drawn.origins.items() if origin == (node, column))
    cell, sent = drawn.written[node, column] or Cell(), story.run.table[at] or Cell()
    lines = [Line(f"query {at[1]}", [Number(value, f"query {node} {at[1]}") for value in story.query(at)])]
    says = "The table as it is written is public. What becomes of it is the client's secret."
    return Working(f"{_brief(cell)} goes to node {node} as its query {at[1]}: {_brief(sent)}", lines, says)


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


_KINDS: dict[str, Callable[..., Working]] = {
    working.__name__: working
    for working in (symbol, shard, stored, query, product, answer, masked, fact, check, upload, download, cpop, losses)
} | {working.__name__: working for working in (held, draw, hidden, order, written, group, coalition)}


def _plain(values: Sequence[object]) -> list[Number]:
    return [Number(value) for value in values]


def _drawn(story: Story) -> DrawnSecret:
    if story.drawn is None:
        raise ValueError("a run does not record the client's secret: show a scheme or a scenario")
    return story.drawn


def _brief(cell: Cell) -> str:
    """A mixed cell has too many terms for a title."""
    if len(cell) <= 6 or cell[0].symbol.role != "stripe":
        return marks.written(cell) or "0"
    return appearance.written(appearance.terms(cell, 1, of_each_file=True))


def _tint(story: Story, row: int) -> str:
    file, stripe = divmod(row, story.run.catalogue.alpha)
    return colour(story.stripe(stripe + 1)) if file + 1 == story.run.wanted else ""


def _shard_numbers(story: Story, node: int) -> list[Number]:
    return [Number(value, f"stored {node} {row + 1}", _tint(story, row)) for row, value in enumerate(story.shard(node))]


def _block_names(story: Story, file: int, stripe: int) -> list[str]:
    return story.notation.blocks(story.stripe(stripe, file))


def _term_line(story: Story, terms: Cell, first: bool) -> Line:
    label, only = _brief(terms), terms[0].symbol if len(terms) == 1 else None
    opens = f"pad {only}" if only and only.is_pad else ""
    vector: Sequence[int | str] = story.run.vector(terms).tolist()
    if only and only.is_pad:
        vector = run_facts.as_sent(story.run, terms, story.run.vector(terms).tolist())
    numbers = [Number(v, opens, _tint(story, row) if v and not opens and only else "") for row, v in enumerate(vector)]
    return Line(label if first or label.startswith("−") else f"+ {label}", numbers)


def _products(story: Story, left: Sequence[int], right: Sequence[int], result: int) -> tuple[Line, str]:
    """In a small prime field the products stay whole numbers, which are easier to check."""
    field = story.run.catalogue.code.gf
    if field.degree == 1 and field.order < 100:
        products = [a * b for a, b in zip(left, right, strict=True)]
        says = f"The products add up to {sum(products):,}"
        says += "." if sum(products) == result else f", which is {result} modulo {field.order}."
    else:
        products = story.products(left, right)
        says = f"The products add up to {result}. {rules(story)}"
    return Line("products", _plain(products), is_result=True), says


def rules(story: Story) -> str:
    field = story.run.catalogue.code.gf
    if field.degree == 1:
        return f"Sums are modulo {field.order}."
    if field.characteristic == 2:
        return f"In {field}, + and − are XOR."
    return f"In {field}, digits in base {field.characteristic} are added without carry."
