"""What the map says under its bars, of one scheme: its patterns, its weak spots, and the timing of failures."""

from collections import Counter
from collections.abc import Mapping

from markupsafe import Markup

import robustpir as rp
from robustpir.display.markup import join, tag
from robustpir.toolkit import SweepRow, counted, in_words, named, structure

from .. import parts
from .side import Side
from .tiles import tiles, verdict

MOST_SURPRISES = 8
WAITING = tag("p.faint", "This comes once the patterns are audited.")


def patterns(side: Side, most: int) -> Markup:
    """Those that behave as the open one does."""
    kind = next((kind for kind in side.survey.kinds() if side.pattern in kind.patterns), None)
    if kind is None:
        return tag("p.faint", "Click a bar to see its patterns.")
    title = f"{counted(len(kind.patterns), 'pattern')} of {kind.size} silent: {kind.label}"
    return join(tag("p", tag("b", title)), tiles(side, kind.patterns, most, title))


def weak_spots(side: Side, most: int) -> Markup:
    survey = side.survey
    fatal = structure.minimal_fatal_sets(survey.rows.values())
    sampled = " The patterns are a sample, so there may be others." if survey.is_sample else ""
    if not survey.listing.done:
        under_way = max(map(len, survey.rows), default=0)
        fatal = [down for down in fatal if len(down) < under_way]
        sampled += " Larger sets are still being audited."
        if not fatal:
            return WAITING
    if not fatal:
        return tag("p", f"No fatal set was shown to be minimal.{sampled}")
    if not fatal[0]:
        return tag("p", "It fails with no node silent, so no node is to blame.")
    sizes = ", ".join(f"{count:,} of {counted(size, 'node')}" for size, count in Counter(map(len, fatal)).items())
    title = counted(len(fatal), "minimal fatal set")
    return join(
        _blame(structure.nodes_that_matter(fatal), survey.n, len(fatal[0]), survey.is_sample),
        tag("p", tag("b", title), f" ({sizes}). Each fails, and no part of it does.{sampled}"),
        tiles(side, fatal, most, title),
    )


def _blame(counts: Mapping[int, int], n: int, size: int, is_sample: bool) -> Markup:
    most = max(counts.values())
    worst = [node for node, count in counts.items() if count == most]
    sets = f"{most:,} of the fatal sets of {size}{' that were found' if is_sample else ''}"
    if len(worst) == n:
        return tag("p", tag("b", "No node matters more than another."), f" Each is in {sets}.")
    who = f"{named('Node', worst)} {'matters' if len(worst) == 1 else 'matter'} most."
    why = "Each alone is fatal." if size == 1 else f"{'It' if len(worst) == 1 else 'Each'} is in {sets}."
    columns = []
    for node in range(1, min(n, parts.MOST_NODES) + 1):
        count = counts.get(node, 0)
        bar = tag("span.worst" if node in worst else "span", style=f"height: {2.5 * count / most:.2f}em")
        columns.append(tag("span.column", tag("small", count), bar, tag("b", node)))
    label = "Fatal sets that each node is in: " + ", ".join(f"node {j}, {count}" for j, count in counts.items())
    return join(tag("p", tag("b", who), f" {why}"), tag("div.blame", columns, role="img", aria_label=label))


def timing(side: Side) -> Markup:
    return join(_schedules(side), _surprises(side))


def _schedules(side: Side) -> Markup:
    survey, rows = side.survey, side.survey.schedules
    if survey.late_error:
        return tag("p.bad", f"✗ {survey.late_error}")
    if not survey.listing.done:
        return WAITING
    if not survey.timing.done:
        return tag("p", f"Trying every timing… {counted(len(rows), 'schedule')} so far.")
    worst, late = structure.worst_schedule(rows), [row for row in rows if set(row.silent_from.values()) - {1}]
    lines = [_schedule(side, "The smallest failure" if worst.failed else "The worst schedule", worst)]
    if late and worst not in late:
        lines.append(_schedule(side, "The worst with a late failure", structure.worst_schedule(late)))
    if not worst.failed and any(len(down) > rows.up_to for down, row in survey.rows.items() if row.passed):
        # The form cannot change a table's ν.
        remedy = "Set nu in its scheme file" if type(survey.scheme) is rp.TableScheme else "Raise ν"
        lines.append(tag("p.faint", f"This goes as far as ν = {rows.up_to}. {remedy} to try the timing of more nodes."))
    if_none_fails = "p.good" if rows.proved else "p"
    return join(tag("p.bad" if worst.failed else if_none_fails, f"{rows.headline}."), lines)


def _schedule(side: Side, title: str, row: SweepRow) -> Markup:
    text = f"{in_words(row.silent_from)}: {verdict(row)}"
    opener = parts.button(text, side.action(row.silent_from), "tile.wordy", pressed=side.shows(row.silent_from))
    return tag("p", tag("b", title), " ", opener)


def _surprises(side: Side) -> Markup:
    if not side.survey.foreseeing.done:
        return join()
    found, title = side.survey.surprises(), tag("b", "The price of not knowing.")
    if not found:
        return tag("p", title, " There is no figure for this scheme with the failures known in advance.")
    dearer = [each for each in found if each.cpop > each.if_known]
    if not dearer:
        return tag("p", title, " None: no pattern that was audited costs more than if it had been known in advance.")
    dearer.sort(key=lambda each: each.if_known - each.cpop)
    count, total = (sum(len(each.patterns) for each in some) for some in (dearer, found))
    buttons = []
    for size, cpop, if_known, alike in dearer[:MOST_SURPRISES]:
        text = f"{counted(len(alike), 'pattern')} of {size} silent: cPoP {cpop}, not {if_known}"
        buttons.append(parts.button(text, side.action(alike[0]), "tile.wordy", pressed=side.pattern in alike))
    said = f" Of {counted(total, 'pattern')} served, {count:,} would cost less if known in advance, with α to suit."
    if len(dearer) > MOST_SURPRISES:
        said += " These are the widest gaps."
    return join(tag("p", title, said), tag("div.tiles", buttons))
