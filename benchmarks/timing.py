"""How every benchmark times and reports."""

import time
from collections.abc import Callable


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def best(*contenders: Callable[[], object], rounds: int = 9) -> list[float]:
    """The least time of each. They take turns, so that a busy moment on the machine falls on all alike."""
    times = [[seconds(work) for work in contenders] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def report(what: str, ratio: float, *, least: float | None = None, most: float | None = None, note: str = "") -> None:
    target = f"≥ {least}" if least is not None else f"≤ {most}" if most is not None else ""
    met = (least is None or ratio >= least) and (most is None or ratio <= most)
    verdict = "" if not target else "met" if met else "MISSED"
    print(f"  {what:<58} {ratio:8.2f}  {target:<7} {verdict:<7} {note}", flush=True)
