"""What can be set beside a scheme from the page."""

from markupsafe import Markup

import robustpir as rp
from robustpir.display.markup import tag

from .. import code_menu, parts

NOTHING, KEPT = "nothing", "kept"
KEEP = "Keep this scheme on the right, and then change the one on the left"


def offered(code: rp.Code) -> dict[str, str]:
    """Each code's title, by its name. Reed–Solomon has the size of this code, which is the fair comparison."""
    found = {}
    if not code.points and code.k < code.n <= 257:  # as many points as GF(256) has
        found[f"rs({code.n},{code.k})"] = f"Reed–Solomon ({code.n},{code.k})"
    return found | {name: title for title, name in code_menu.NAMED.items() if name != code.name}


def menu(code: rp.Code, chosen: str | None) -> Markup:
    codes = parts.choice("compare", {NOTHING: NOTHING} | offered(code), chosen, "Compare with")
    keep = parts.button("Keep this one", f"compare {KEPT}", pressed=chosen == KEPT, title=KEEP)
    return tag("div.bar.live", codes, keep)
