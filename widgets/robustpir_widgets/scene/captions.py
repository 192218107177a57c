"""The sentence above each beat."""

from robustpir.display import appearance
from robustpir.toolkit import DecodingStep, Position, any_k_will_do, counted, named, sends_ahead

from .. import run_facts, secret
from .beats import DISGUISING, Beat
from .story import Story
from .workings.sums import rules


def caption(story: Story, beat: Beat) -> str:
    if beat.stage == 1:
        return _storage(story, beat)
    if beat.kind in DISGUISING:
        return _disguising(story, beat)
    if beat.kind in ("build", "send"):
        return _asking(story, beat)
    if beat.kind in ("multiply", "return"):
        return _answering(story, beat)
    if beat.kind in ("lost", "rest"):
        return _reading(story, beat) if sends_ahead(story.run.scheme) else _planning(story, beat)
    return _decoding(story, beat)


def invitation(story: Story, beat: Beat, clickable: bool) -> str:
    """What to try next. On the page of a large run, nodes are not `clickable`."""
    if beat.kind == "files":
        return "Use → to go on, or click a node to make it fail." if clickable else "Use → to go on."
    if beat.kind == "rest" and clickable and not story.down:
        return "Click a node to make it fail."
    if beat.kind == "build" and beat.stage == 4 and story.reasons:
        return "Point at a cell to see why it is there."
    return ""


def _storage(story: Story, beat: Beat) -> str:
    c, code = story.run.catalogue, story.run.catalogue.code
    if beat.kind == "files":
        return (
            f"{counted(c.m, 'file')} will be stored on {counted(code.n, 'node')}. The client wants "
            f"{_file(story)}, and no node may learn that."
        )
    if beat.kind == "split":
        return (
            f"Each file is cut into k = {counted(code.k, 'block')}, the rows, and each block into α = "
            f"{counted(c.alpha, 'stripe')}, the columns."
        )
    text = "Each node keeps its own combination of the blocks, for every stripe of every file. That is its shard."
    if story.notation.named_files and (code.matrix == 1).all():
        text = "Each node keeps a copy of every stripe of every file. That is its shard."
    if story.shared:
        return f"{text} The nodes also share random rows {story.shared[0].letter}, which the client never sees."
    if any(bracket.kind == "group" for bracket in story.brackets):
        return f"{text} The brackets mark the code's local groups."
    return text


def _disguising(story: Story, beat: Beat) -> str:
    if beat.kind == "write":
        return _writing(story, beat)
    if beat.kind == "shuffle":
        return "The client shuffles each node's queries in secret, so that their order does not point at a file."
    if story.run.scheme.secret.hide == "permute":
        return "The client renames each file's stripes by a secret permutation. The sums keep their shape."
    return (
        "The client replaces each stripe by a secret combination of its file's stripes, through an invertible matrix."
    )


def _writing(story: Story, beat: Beat) -> str:
    """The table of a scheme that names its files, or that draws one from a list."""
    run, drawn, letters = story.run, story.drawn, story.run.scheme.secret.files
    text = f"The client takes the scheme's table for wanting {run_facts.file_name(run, run.wanted)}."
    if drawn and drawn.number:
        text = f"The client draws {secret.which(drawn)}."
    elif str(run.scheme.secret) and not drawn:
        text = f"This is the table as it is sent. The client's secret is {run.scheme.secret}."
    if idle := [node for node in range(1, run.table.n + 1) if not story.is_asked(node, beat)]:
        return f"{text} It sends nothing to {_nodes([(node, 0) for node in idle])}, and a node can see that too."
    if letters:
        wanted = letters[run.wanted - 1]
        return f"{text} Letters are files and numbers are stripes. Those of the wanted file, {wanted}, are filled in."
    return text


def _asking(story: Story, beat: Beat) -> str:
    run, layer = story.run, story.run.table.layer_of(beat.batch[0])
    cells = [cell for s in beat.batch for cell in run.table.distinct_by_subquery[s - 1]]
    padded = bool(cells) and all(any(symbol.is_pad for _, symbol in cell) for cell in cells)
    if beat.kind == "send":
        seen = "A node sees only its own row of numbers."
        if padded:
            seen = "Under its pad, each is a row of random numbers."
        if padded and run.scheme.narrow:
            seen = "Each is random on the stripes that it touches, and its other rows are not sent."
        if story.shared:
            seen += f" It only names its {story.shared[0].letter}: the node has the numbers."
        if sends_ahead(run.scheme):
            seen += " The nodes hold the dotted ones unanswered."
        if story.leaks(beat):
            seen = "What the nodes now hold gives the wanted file away."
        return f"The queries of {_subqueries(beat.batch)} travel to the nodes. {seen}"
    if layer > 1:
        text = f"Layer {layer} is {counted(len(beat.batch), 'more subquery', 'more subqueries')}"
        if any(subquery in beat.batch for _, subquery in story.reasons):
            return text + ", in which live nodes are asked for what was lost."
        return text + "."
    if sends_ahead(run.scheme):
        return (
            f"The client writes all {counted(run.table.d, 'subquery', 'subqueries')} at once, before it knows which "
            f"nodes are silent. If none is, it will read only the answers to {_subqueries(run.table.layers[0])}."
        )
    if run.scheme.secret.files or (story.drawn and story.drawn.number):
        return _writing(story, beat)
    if not run.scheme.secret.only_pads and not padded:
        return (
            f"The client writes {_subqueries(beat.batch)}, with no pads. This scheme hides the wanted file by asking "
            "for other files' stripes as well, so one run cannot show whether it is private: the audit can."
        )
    if not padded:
        return (
            f"The client writes {_subqueries(beat.batch)}: a query for each node that it asks. e₁ selects "
            "stripe 1 of the wanted file."
        )
    if beat.batch[0] > 1:
        have, ask = ("each have", "ask") if len(beat.batch) > 1 else ("has", "asks")
        return f"{_subqueries(beat.batch).capitalize()} {have} a fresh pad, and {ask} for the rest of the file."
    pads = list(dict.fromkeys(appearance.name(symbol) for cell in cells for _, symbol in cell if symbol.is_pad))
    is_scaled = any(abs(factor) != 1 for cell in cells for factor, symbol in cell if symbol.is_wanted)
    drawn = f"a random pad {pads[0]}" if len(pads) == 1 else f"{len(pads)} random pads, mixed differently for each node"
    return (
        f"A subquery is one query to each node. The client draws {drawn}, and to ask a node for a stripe "
        f"it adds {'a multiple of ' if is_scaled else ''}that stripe's unit vector e."
    )


def _answering(story: Story, beat: Beat) -> str:
    if beat.kind == "multiply":
        text = f"Each live node multiplies query {beat.batch[0]} into its shard, symbol by symbol, and adds up."
        if story.shared:
            text += " Then it adds the shared rows that the query names."
        return text + f" It does the same for {_subqueries(beat.batch[1:])}." if beat.batch[1:] else text
    cells = [at for at in story.queries if at[1] in beat.batch]
    lost, unused = ([at for at in cells if story.fate(at, beat) == fate] for fate in ("lost", "not awaited"))
    lying = {at[0] for at in cells if at[0] in story.lying and at in story.answers}
    text = f"The answers to {_subqueries(beat.batch)} come back."
    if lost:
        earlier = (at for at in story.queries if at[1] < beat.batch[0])
        more = "more " if any(story.fate(at, beat) == "lost" for at in earlier) else ""
        how_many = counted(len(lost), f"{more}cell is", f"{more}cells are")
        text += f" Nothing comes from {_nodes(lost)}, so {how_many} lost."
    if unused:
        text += f" The client has enough without {_nodes(unused)}, and does not wait."
    if lying:
        text += f" The purple ones, from {named('node', lying)}, are wrong, but the client cannot see that yet."
    return text if lost or unused or lying else text + " Every node that was asked has answered."


def _reading(story: Story, beat: Beat) -> str:
    """In a scheme that has sent everything ahead."""
    table, lost = story.run.table, story.just_lost(beat)
    if beat.kind == "lost":
        layer = table.layers[table.layer_of(beat.returned)]
        return (
            f"Without {_nodes(lost)}, the client reads on: it asks the live nodes to answer {_subqueries(layer)}, "
            "which they hold already. No query goes up."
        )
    if not lost:
        return (
            "No node is silent, so the client reads no more. The held queries are never answered, and cost no download."
        )
    return f"Cells were lost at {_nodes(lost)}, but the client reads no more."


def _planning(story: Story, beat: Beat) -> str:
    run, lost = story.run, story.just_lost(beat)
    if not run.table.layers:
        return "The scheme sends no query."
    if lost and beat.kind == "lost":
        what = f"{counted(len(lost), 'cell was', 'cells were')} lost at {_nodes(lost)}"
        if not any_k_will_do(run.catalogue.code):
            return f"{what}. What is missing must come from live nodes that can add something new."
        if run.scheme.secret.files:
            return f"{what}, and the scheme has another layer to send."
        return f"{what}. The other answers are still good, so only the lost parts need asking for again."
    if beat.kind == "lost":
        return "Nothing was lost, but this scheme has another layer to send."
    if not lost and run.scheme.quorum:
        return "This scheme has one round, and has paid for failures in advance, so there is no Layer 2."
    if not lost:
        return "Nothing was lost, so there is no Layer 2."
    if run.scheme.quorum and not run.down:
        return f"This scheme paid in advance for the loss of {_nodes(lost)}, so it needs no Layer 2."
    what = f"Cells were lost at {_nodes(lost)}"
    if not run.failure and not run.scheme.quorum:
        return f"{what}, but the other answers are enough, so there is no Layer 2."
    if (scarce := story.bottleneck(beat)) and not scarce.possible:
        return f"{what}, and in this code the live nodes cannot make up for them privately."
    if run.scheme.secret.only_pads and (reason := run.scheme.rehearse(run.scheme.plan, story.down)[1]):
        return f"{what}, but no Layer 2 can go out: {reason}."
    return f"{what}, but this scheme has no Layer 2."


def _decoding(story: Story, beat: Beat) -> str:
    run = story.run
    if beat.kind == "step":
        return _step(story, beat)
    if beat.kind == "liars":
        text = "There are more answers than the file needs, so they can be checked, and a check fails."
        liars, allowed = named("node", run.liars), counted(run.scheme.liars, "node")
        if run.liars:
            return f"{text} Without the answers of {liars} the rest agree, so the client leaves those out."
        return f"{text} Leaving out {allowed}, as this scheme allows for, does not mend it."
    if run.failure:
        return f"✗ The client cannot rebuild {_file(story)}."
    text = f"The client has {_file(story)}, and it matches its digest, a public fingerprint."
    if story.leaks(beat):
        return f"✗ {text} But it was not fetched privately."
    size = "the size of the longest file, as all are padded to that" if run_facts.is_padded(run) else "the file's size"
    text += f" {'In this draw it' if run_facts.is_drawn(run) else 'It'} downloaded {run.cpop} times {size}."
    if (report := run_facts.report(run, story.down)) is not None and report.private is False:
        return f"✗ {text} But the scheme is not private."
    return f"✓ {text}"


def _step(story: Story, beat: Beat) -> str:
    step, code = story.step(beat), story.run.catalogue.code
    first, lettered = step.unknowns[0], story.notation.lettered
    name = appearance.name(first)
    if step.kind == "stripe":
        solving = f"{counted(len(step.given), 'equation is', 'equations are')} solved, and the file fills in."
        if not story.notation.named_files:
            block = f"block {'A' if lettered else 1} of stripe {first.number} of file {story.run.wanted}"
            return f"{solving} {story.notation.blocks(first)[0]} is {block}."
        if [fact.expression for fact in step.given] == [fact.expression for fact in step.found]:
            return "Each outlined number is a stripe of the wanted file, with nothing to solve, so the file fills in."
        return solving if code.k == 1 else f"{solving} {name}[1] is block 1 of stripe {name}."
    if step.tangled and step.kind == "subtract":
        return f"Once those combinations are subtracted, the interference is gone. {rules(story)}"
    if step.tangled:
        return (
            "No answer holds the interference alone, so the client combines whole answers. Click a "
            "result to see its weights."
        )
    if any(symbol.is_shared for symbol in step.unknowns):
        return _unmasking(story, step)
    if step.kind == "subtract" and len(step.given) > len(step.found):
        return (
            f"One node has sent {step.given[0].expression} alone. That is side information: the client subtracts it "
            f"where it was added to the wanted file. {rules(story)}"
        )
    if step.kind == "subtract":
        return (
            "The client subtracts the interference from the outlined answers, which leaves the part that "
            f"each carried. {rules(story)}"
        )
    if not first.is_pad:
        return (
            "Here the interference is what other files add to an answer. The outlined answers give it at "
            "the other nodes."
        )
    meaning = f"{name}ᵀW₁ is {name} times node 1's shard"
    if lettered:
        meaning = f"{name}ᵀA is {name} times block A of all the files"
    elif story.notation.by_blocks:
        meaning = f"{name}ᵀX₁ is {name} times block 1 of all the files"
    if beat.step == 1:
        is_layered = story.run.progress.layers > 1 and not sends_ahead(story.run.scheme)
        order = "The last pad comes first, as it may hide earlier ones. " if is_layered else ""
        return f"{order}What a pad adds to the answers is its interference; {meaning}."
    where = "every node" if any_k_will_do(code) else "the nodes whose columns depend on theirs"
    return f"Like a stripe, interference is a codeword, so the outlined answers give it at {where}. {meaning}."


def _unmasking(story: Story, step: DecodingStep) -> str:
    letter = story.shared[0].letter
    if step.kind == "subtract":
        return (
            f"One subtraction cancels the interference and the shared rows {letter} together, and leaves the part "
            f"that each answer carried. {rules(story)}"
        )
    return (
        f"The outlined answers give the interference with the shared rows {letter} added. The client needs only "
        "that sum, as it stands at the other nodes."
    )


def _file(story: Story) -> str:
    name = story.run.catalogue.names[story.run.wanted - 1]
    return name if len(name) <= 40 else run_facts.file_name(story.run, story.run.wanted)


def _nodes(cells: list[Position]) -> str:
    nodes = {node for node, _ in cells}
    return named("node", nodes) if len(nodes) <= 6 else f"{len(nodes)} nodes"


def _subqueries(batch: range) -> str:
    if len(batch) == 1:
        return f"subquery {batch[0]:,}"
    return f"subqueries {batch[0]:,} {'and' if len(batch) == 2 else 'to'} {batch[-1]:,}"
