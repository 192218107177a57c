"""What the client makes: its pads, its other secrets, and its queries."""

from robustpir.display import appearance, svg
from robustpir.display.markup import subscript
from robustpir.display.picture import colour
from robustpir.toolkit import Cell, DrawnSecret, NarrowPads, Symbol, named, without_shared

from ... import run_facts, secret
from .. import marks
from ..bench import Row, Working
from ..marks import Number
from ..story import Story
from .sums import rules


def pad(story: Story, which: Symbol) -> Working:
    c, name = story.run.catalogue, appearance.name(which)
    vector = story.pad(which)
    says = (
        f"Each of its mα = {len(vector):,} symbols is drawn at random from 0 to {c.code.gf.order - 1}. "
        "Whatever is added to it, the sum is just as random."
    )
    if isinstance(story.run.pads, NarrowPads):
        covered = story.run.pads.covers[which]
        stripes = named("stripe", covered) if len(covered) <= 6 else f"{len(covered):,} stripes"
        says = (
            f"It is narrow: random on {stripes} of every file, which its subquery touches. The rows with a dot are "
            "zero, and are not sent."
        )
    return Working(f"{name} is a pad, which the client keeps secret", [Row.of(name, vector)], says)


def query(story: Story, node: int, subquery: int) -> Working:
    run, mask = story.run, story.mask((node, subquery))
    cell = without_shared(run.table[node, subquery] or Cell())
    vector = story.query((node, subquery))
    terms = [cell[:1], cell[1:2], cell[2:]]
    lines = [_term_line(story, Cell(term), first=i == 0) for i, term in enumerate(terms) if term]
    stripes = [symbol.number or 1 for _, symbol in cell if symbol.is_wanted]
    says = _what_it_selects(story, cell, stripes)
    if len(cell) != 1:
        lines.append(Row.of("= query", vector, is_result=True))
        says += f" {rules(story)}"
    if run_facts.UNSENT in vector:
        says += " Rows with a dot are not sent."
    title = f"Query {subquery} to node {node} is {_brief(cell)}"
    if mask:
        title += f", and names {marks.written(mask)} for the node to add"
    if story.drawn and (run.scheme.secret.hide or run.scheme.secret.order):
        origin = story.drawn.origins[node, subquery]
        title += f". It is written as {_brief(story.drawn.written[origin] or Cell())}, in column {origin[1]}"
    focus = (run.wanted - 1) * run.catalogue.alpha + min(stripes) - 1 if stripes else 0
    return Working(title, lines, says, focus)


def _what_it_selects(story: Story, cell: Cell, stripes: list[int]) -> str:
    run, has_pad = story.run, any(symbol.is_pad for _, symbol in cell)
    if not cell:
        return "It is all zeros."
    if story.notation.named_files and not has_pad:
        first = cell[0].symbol
        where = f"stripe {first.number} of {run_facts.file_name(run, first.file or run.wanted)}"
        return f"{appearance.name(first)} has its one 1 at {where}. The node sees only numbers."
    if not stripes and has_pad:
        return "No stripe is asked for: the answer will be interference alone."
    if not stripes:
        return "It asks for other files alone: e₁⁽²⁾ selects stripe 1 of file 2."
    if not has_pad and not run.scheme.secret.only_pads:
        selects = f"e{subscript(stripes[0])} selects that stripe of the wanted file"
        return f"{selects}, and e₁⁽²⁾ stripe 1 of another, file 2. The node sees only the numbers."
    says = f"{appearance.name(story.stripe(stripes[0]))} has its one 1 at stripe {stripes[0]} of the wanted file. "
    return says + ("The pad hides it." if has_pad else "There is no pad here.")


def draw(story: Story) -> Working:
    """The tables that the client chooses among."""
    drawn = _drawn(story)
    file, chosen = run_facts.file_name(story.run, story.run.wanted), (drawn.number or 1) - 1
    numbers = [Number(index + 1, tint=svg.ACCENT if index == chosen else "") for index in range(len(drawn.outcomes))]
    lines = [Row("table", numbers), Row.of("chance", [outcome.chance for outcome in drawn.outcomes])]
    says = f"These are the chances when {file} is wanted. The tables and their chances are public; the draw is not."
    return Working(f"The client drew {secret.which(drawn)}", lines, says, chosen)


def hidden(story: Story, file: int) -> Working:
    """What stands in for one file's stripes."""
    run, drawn, name = story.run, _drawn(story), run_facts.file_name(story.run, file)
    symbols = [story.stripe(number, file) for number in range(1, run.catalogue.alpha + 1)]
    names = [appearance.name(symbol) for symbol in symbols]
    if run.scheme.secret.hide == "permute":
        sent = [symbols[number - 1] for number in secret.permutation(run, drawn, file)]
        lines = [Row.of("written", names), Row("sent as", [Number(appearance.name(s), tint=colour(s)) for s in sent])]
        says = "Every permutation is as likely, and each file has its own. So a stripe's number alone says nothing."
        return Working(f"The secret permutation of {name}", lines, says)
    rows = zip(symbols[:3], secret.mixing(run, drawn, file), strict=False)
    lines = [Row.of("so much of", names), *(Row.of(f"for {appearance.name(symbol)}", row) for symbol, row in rows)]
    says = (
        "Every invertible matrix is as likely, and each file has its own. A node sees only which sums depend on which."
    )
    return Working(f"The secret mixing of {name}: {len(lines) - 1} of its {len(symbols)} rows", lines, says)


def order(story: Story, node: int) -> Working:
    sent, origins = story.run.table.sent_to(node), _drawn(story).origins
    lines = [
        Row("sent as query", [Number(subquery, f"query {node} {subquery}") for subquery in sent]),
        Row.of("written in column", [origins[node, subquery][1] for subquery in sent]),
    ]
    says = "Every order is as likely, and each node has its own. So a query's place alone says nothing."
    return Working(f"The secret order of node {node}'s queries", lines, says)


def written(story: Story, node: int, column: int) -> Working:
    """From a cell of the table as it is written to the query that it becomes."""
    drawn = _drawn(story)
    at = next(sent for sent, origin in drawn.origins.items() if origin == (node, column))
    cell, sent = drawn.written[node, column] or Cell(), story.run.table[at] or Cell()
    lines = [Row(f"query {at[1]}", [Number(value, f"query {node} {at[1]}") for value in story.query(at)])]
    says = "The table as it is written is public. What becomes of it is the client's secret."
    return Working(f"{_brief(cell)} goes to node {node} as its query {at[1]}: {_brief(sent)}", lines, says)


def _drawn(story: Story) -> DrawnSecret:
    if story.drawn is None:
        raise ValueError("a run does not record the client's secret: show a scheme or a scenario")
    return story.drawn


def _brief(cell: Cell) -> str:
    """A mixed cell has too many terms for a title."""
    if len(cell) <= 6 or cell[0].symbol.role != "stripe":
        return marks.written(cell) or "0"
    return appearance.written(appearance.terms(cell, 1, of_each_file=True))


def _term_line(story: Story, terms: Cell, first: bool) -> Row:
    label, only = _brief(terms), terms[0].symbol if len(terms) == 1 else None
    opens = f"pad {only}" if only and only.is_pad else ""
    vector = run_facts.as_sent(story.run, terms, story.run.vector(terms)) if opens else story.run.vector(terms).tolist()
    numbers = [Number(v, opens, story.tint(row) if v and not opens and only else "") for row, v in enumerate(vector)]
    return Row(label if first or label.startswith("−") else f"+ {label}", numbers)
