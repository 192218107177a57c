"""The numbers that are sums of products: what a node stores, what it answers, and what the client decodes."""

from collections.abc import Sequence

from ... import run_facts
from .. import marks
from ..bench import Row, Working
from ..marks import Number
from ..story import Story


def symbol(story: Story, file: int, block: int, stripe: int) -> Working:
    c, blocks = story.run.catalogue, story.blocks(file)
    name = story.notation.blocks(story.stripe(stripe, file))[block - 1]
    says = (
        f"It is a number from 0 to {c.code.gf.order - 1}, an element of {c.code.gf}. Nothing made it: it is the data."
    )
    if isinstance(story.files[c.names[file - 1]], bytes):
        says = f"The file's bytes are cut into elements of {c.code.gf}. This is the first of a row of {c.length:,}."
    where = f"block {block}, stripe {stripe} of {run_facts.file_name(story.run, file)}"
    return Working(f"{name} = {blocks[block - 1][stripe - 1]} is {where}", says=says)


def shard(story: Story, node: int) -> Working:
    c, values = story.run.catalogue, story.shard(node)
    says = f"A row for each stripe of each file: mα = {c.m:,}·{c.alpha:,} = {len(values):,}. Open any of them."
    first = (story.run.wanted - 1) * c.alpha
    return Working(f"The shard of node {node}", [Row("shard", shard_numbers(story, node))], says, first)


def stored(story: Story, node: int, row: int) -> Working:
    c, code = story.run.catalogue, story.run.catalogue.code
    file, stripe = (row - 1) // c.alpha + 1, (row - 1) % c.alpha + 1
    values = [block[stripe - 1] for block in story.blocks(file)]
    numbers = [Number(v, f"symbol {file} {b} {stripe}", story.tint(row - 1)) for b, v in enumerate(values, 1)]
    column = code.matrix[:, node - 1].tolist()
    products, says = _products(story, values, column, story.shard(node)[row - 1])
    says = f"Column {node} of the generator is node {node}'s. {says}"
    source = Row(f"stripe {stripe} of {run_facts.file_name(story.run, file)}", numbers)
    lines = [source, Row.of(f"× column {node}", column), products]
    what = f"stripe {stripe} × column {node}"
    if story.notation.by_blocks:
        what = story.notation.sum([(story.stripe(stripe, file), node, 1)])
    return Working(f"Node {node} keeps {what} = {story.shard(node)[row - 1]}", lines, says)


def product(story: Story, node: int, subquery: int) -> Working:
    at, c = (node, subquery), story.run.catalogue
    vector, result = story.queries[at].tolist(), story.product(at)
    asked = Row(f"query {subquery}", [Number(value, f"query {node} {subquery}") for value in story.query(at)])
    if result is None:
        return Working(f"Node {node} multiplies query {subquery} into its shard", [asked], "A run holds no shards.")
    products, says = _products(story, vector, story.shard(node), result)
    if c.length > 1:
        says += f" The answer is a row of {c.length:,} such sums."
    title = f"Node {node} multiplies query {subquery} into its shard: {result}"
    return Working(title, [asked, Row("× shard", shard_numbers(story, node)), products], says)


def answer(story: Story, node: int, subquery: int) -> Working:
    working = masked(story, node, subquery) if story.mask((node, subquery)) else product(story, node, subquery)
    sent = story.answers[node, subquery][0]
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
        Row("query × shard", [Number(story.product(at), f"product {node} {subquery}")]),
        Row.of(f"+ {name}", [story.mask_value(at)]),
        Row.of("= answer", [total], is_result=True),
    ]
    return Working(f"{title}: {total}", lines, f"{says} {rules(story)}")


def fact(story: Story, serial: int) -> Working:
    found = story.facts[serial]
    title = f"{found.expression} = {found.value}"
    if story.rests_on_a_lie(found):
        title += ", which rests on a lie"
    numbers = [story.fact_number(used) for used in found.inputs]
    if found.cell:
        before, noise = found.inputs
        lines = [Row(before.expression, numbers[:1]), Row(f"− ({noise.expression})", numbers[1:])]
        says = f"The answer of node {found.cell[0]} to query {found.cell[1]}, less its interference. {rules(story)}"
        return Working(title, [*lines, Row.of(f"= {found.expression}", [found.value], is_result=True)], says)
    products, says = _products(story, [used.value for used in found.inputs], found.weights, found.value)
    names = Row.of("known", [used.expression for used in found.inputs])
    says = f"With these weights, the known expressions add up to {found.expression}. {says}"
    return Working(title, [names, Row("its value", numbers), Row.of("× weight", found.weights), products], says)


def check(story: Story) -> Working:
    """A sum that is zero when every node is honest, and is not."""
    weights = list(story.failed_check.values())
    values = [int(story.answers[at][0]) for at in story.failed_check]
    total = story.weighted_sum(weights, values)
    products, says = _products(story, values, weights, total)
    answers = [story.answer_number(at) for at in story.failed_check]
    nodes = Row.of("node", [node for node, _ in story.failed_check])
    lines = [nodes, Row("answer", answers), Row.of("× weight", weights), products]
    says = f"With these weights, the pads and the files all cancel. {says} So a node has lied."
    return Working(f"A check that honest answers would bring to 0 gives {total}", lines, says)


def shard_numbers(story: Story, node: int, most: int | None = None) -> list[Number]:
    values = story.shard(node)[:most]
    return [Number(value, f"stored {node} {row + 1}", story.tint(row)) for row, value in enumerate(values)]


def _products(story: Story, left: Sequence[int], right: Sequence[int], result: int) -> tuple[Row, str]:
    """In a small prime field the products stay whole numbers, which are easier to check."""
    field = story.run.catalogue.code.gf
    if field.degree == 1 and field.order < 100:
        products = [a * b for a, b in zip(left, right, strict=True)]
        says = f"The products add up to {sum(products):,}"
        says += "." if sum(products) == result else f", which is {result} modulo {field.order}."
    else:
        products = story.products(left, right)
        says = f"The products add up to {result}. {rules(story)}"
    return Row.of("products", products, is_result=True), says


def rules(story: Story) -> str:
    field = story.run.catalogue.code.gf
    if field.degree == 1:
        return f"Sums are modulo {field.order}."
    if field.characteristic == 2:
        return f"In {field}, + and − are XOR."
    return f"In {field}, digits in base {field.characteristic} are added without carry."
