"""What the scene has no room for: a stage's whole table, and its matrices."""

from markupsafe import Markup

from robustpir.markup import join, tag

from .. import secret
from ..parts import hint
from ..queries import POINT, Look, table, traffic
from .beats import Beat
from .story import Story


def draw(story: Story, beat: Beat, look: Look) -> Markup:
    """The layers that have gone out by this beat, and the answers of those that have come back."""
    run = story.run
    sent = sum(layer[-1] <= beat.sent for layer in run.table.layers)
    if not sent:
        return tag("p.faint", "The table and its matrices follow once Layer 1 has gone out.")
    back = sum(layer[-1] <= beat.returned for layer in run.table.layers)
    silent = {at[0] for at in run.progress.lost if story.is_silent(*at)}
    answered = back == sent or (run.scheme.sends_ahead and back > 0)
    return join(
        hint(POINT),
        secret.beside(run, story.drawn, table(run, look, sent, answered=back, silent=silent)),
        traffic(run, sent, answers=False),
        traffic(run, back, answers=True, silent=silent) if answered else "",
    )
