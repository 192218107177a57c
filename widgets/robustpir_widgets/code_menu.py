"""The form's menu of codes, and the code that a choice in it gives."""

import robustpir as rp
from robustpir.toolkit import evident_name, next_prime

REED_SOLOMON, REPLICAS, TYPED, OWN = "Reed–Solomon", "Replicas", "By name…", "Your own"
CHECKS = "Parity checks…"
NAMED = {
    "LRC(6,2,2)": "lrc(6,2,2)",
    "LRC(12,2,2)": "lrc(12,2,2)",
    "Hamming (7,4)": "hamming(3)",
    "Reed–Muller (8,4)": "rm(1,3)",
    "Product 3×3": "product(rs(3,2),rs(3,2))",
}


def is_sized_freely(code: rp.Code) -> bool:
    """Whether another n or k may stand in for the code's own. A name such as lrc(6,2,2) fixes both."""
    return code.name == evident_name(code)


def entry_of(code: rp.Code) -> str:
    if not is_sized_freely(code):
        return next((title for title, name in NAMED.items() if name == code.name), TYPED)
    if (code.matrix == 1).all():
        return REPLICAS
    return REED_SOLOMON if code.points else OWN


def entries(current: str) -> list[str]:
    usual = [REED_SOLOMON, REPLICAS, *NAMED, TYPED, CHECKS]
    return [OWN, *usual] if current == OWN else usual


def roomy_order(order: int, n: int, kind: str) -> int:
    """The field's order, or the least prime that this kind of scheme needs on a Reed–Solomon code of n nodes."""
    needed = n + 1 if kind in ("fixed-redundancy", "staircase") else n - 1
    if order < needed <= rp.limits.NODES + 1:
        return next_prime(needed - 1)
    return order
