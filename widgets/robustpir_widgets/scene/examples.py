"""The arithmetic that each beat lays out unasked."""

from robustpir.toolkit import KINDS, Position, any_k_will_do, counted, kind_of, named, sends_ahead

from .. import run_facts, secret
from .beats import DISGUISING, Beat
from .bench import Working
from .story import Story
from .workings import opened


def example(story: Story, beat: Beat) -> Working:
    """For any beat but a step of decoding, which shows itself."""
    run = story.run
    if beat.stage == 1:
        return _storage_example(story, beat)
    if beat.kind in DISGUISING or (beat.kind == "build" and story.drawn and story.drawn.number):
        return _secret_example(story, beat)
    if beat.kind in ("lost", "rest") and sends_ahead(run.scheme):
        return opened(story, f"held {beat.returned}")
    scarce = story.bottleneck(beat) if beat.kind in ("lost", "rest", "done") else None
    if scarce and scarce.nodes and (beat.kind != "done" or (run.failure and not scarce.possible)):
        who = named("node", scarce.nodes) if len(scarce.nodes) <= 12 else f"{len(scarce.nodes)} nodes"
        lead = "The" if scarce.possible else "✗ The file cannot be retrieved: the"
        return Working(f"{lead} bottleneck is {who}", says=run_facts.sentence(scarce.reason))
    if beat.kind == "lost" and story.just_lost(beat) and not run.scheme.secret.files:
        losses = opened(story, f"losses {run.table.layer_of(beat.returned)}")
        return losses._replace(says=run_facts.sentence(scarce.reason)) if scarce else losses
    if beat.kind == "liars" and story.failed_check:
        return opened(story, "check")
    if beat.kind == "done" and run.failure:
        return Working("✗ The file cannot be retrieved", says=run_facts.sentence(run.failure))
    at = _telling_cell(story, beat)
    if at and beat.kind in ("build", "send"):
        return opened(story, f"query {at[0]} {at[1]}")
    if at and beat.kind == "multiply":
        return opened(story, f"product {at[0]} {at[1]}")
    if at and beat.kind == "return" and (at[0] in story.lying or (story.mask(at) and beat.batch[0] == 1)):
        return opened(story, f"answer {at[0]} {at[1]}")
    price = opened(story, f"cpop {beat.returned}")
    if beat.kind != "done":
        says = f"{price.says} The bill is final once the file is in."
        return price._replace(title=f"So far, {price.title}", says=says)
    if run.scheme.secret.choice and run_facts.is_drawn(run):
        among, mean = run.scheme.secret.choice.among, run_facts.expected_cpop(run)
        says = f"This scheme's cost depends on its random {among.removesuffix('s')}, so one run may be lucky."
        price = price._replace(says=f"{says} The mean over all {among} is {mean}." if mean else says)
    return price._replace(content=run.file if isinstance(run.file, bytes) else None)


def _secret_example(story: Story, beat: Beat) -> Working:
    run, drawn = story.run, story.drawn
    assert drawn is not None  # or there would be no such beat
    if beat.kind == "shuffle":
        return opened(story, f"order {min(story.asked)}")
    if beat.kind == "hide" and drawn.stand_ins:
        files = secret.hidden_files(run, drawn)
        return opened(story, f"hidden {run.wanted if run.wanted in files else files[0]}")
    if drawn.number:
        return opened(story, "draw")
    says = "Sent like this, the same queries would go out in every retrieval of this file. "
    return Working("The table as it is written is public", says=f"{says}The client's secret is {run.scheme.secret}.")


def _storage_example(story: Story, beat: Beat) -> Working:
    c, code, scheme = story.run.catalogue, story.run.catalogue.code, story.run.scheme
    if beat.kind == "files":
        says = f"Every number is an element of {code.gf}, from 0 to {code.gf.order - 1}. "
        says += f"The scheme allows for ν = {counted(scheme.nu, 'silent node')}. A silent node gives no answer. "
        if scheme.coalitions:
            says += "It hides the file from each coalition that a bracket marks. "
        name = KINDS[kind].title if (kind := kind_of(scheme)) else f"The scheme “{scheme.name}”"
        return Working(f"{name}, on a {code}", says=says + "Any number opens into the arithmetic that made it.")
    if beat.kind == "split" or story.store is None:
        says = f"A stripe is one column of a file, and is encoded and fetched on its own. It takes k = {code.k} nodes' "
        says += "values of a stripe to rebuild it"
        says += ". " if any_k_will_do(code) else ", from nodes whose columns of the generator are independent. "
        if letters := scheme.secret.files:
            says += f"Each file has a letter, so {letters[1]}₁ is stripe 1 of file {letters[1]}."
        else:
            says += "The wanted file's stripes are labelled e₁, e₂ and so on."
        return Working(f"α = {c.alpha:,} is the number of stripes", says=says)
    return opened(story, f"stored {min(code.k + 1, code.n)} {(story.run.wanted - 1) * c.alpha + 1}")


def _telling_cell(story: Story, beat: Beat) -> Position | None:
    """The cell of this beat that makes the best example: a lie, or else a sum that is answered."""

    def terms(at: Position) -> int:
        return min(2, sum(not symbol.is_shared for _, symbol in story.run.table[at] or ()))

    cells = [at for at in story.queries if beat.batch and at[1] == beat.batch[0]]
    if beat.kind in ("build", "send"):
        return max(cells, key=terms, default=None)
    cells = [at for at in cells if at in story.answers]
    lie = beat.kind == "return"
    return max(cells, key=lambda at: (lie and at[0] in story.lying, terms(at)), default=None)
