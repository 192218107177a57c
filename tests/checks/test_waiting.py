import io
import sys
import threading
from importlib import import_module

import pytest

import robustpir as rp
from robustpir.checks import waiting
from robustpir.checks.waiting import progress_bar

EXAMPLE = rp.example(2)
RS = rp.Code.reed_solomon


class Screen(io.StringIO):
    def __init__(self):
        super().__init__()
        self.changed = threading.Condition()

    def write(self, text):
        with self.changed:
            super().write(text)
            self.changed.notify_all()

    def shows(self, text):
        with self.changed:
            return self.changed.wait_for(lambda: text in self.getvalue(), timeout=20)


def impatient_screen(monkeypatch):
    monkeypatch.setattr(waiting, "PATIENCE", 0)
    monkeypatch.setattr(waiting, "REDRAW_SECONDS", 0.001)
    monkeypatch.setattr(sys, "stderr", Screen())
    return sys.stderr


def test_quick_work_is_silent_and_leaves_no_thread(capsys):
    with progress_bar("Quick", 3) as bar:
        assert list(bar.counting("abc")) == ["a", "b", "c"]
    assert capsys.readouterr() == ("", "")
    assert "progress bar" not in [thread.name for thread in threading.enumerate()]


def test_a_bar_counts_and_is_wiped_even_after_an_error(monkeypatch, capsys):
    screen = impatient_screen(monkeypatch)
    with pytest.raises(KeyboardInterrupt), progress_bar("Whole"):
        assert screen.shows("Whole: 00:0")
        with progress_bar("Part", 4) as bar, progress_bar("Detail", 9):
            bar.done = 3
            assert screen.shows("3/4")
            raise KeyboardInterrupt
    assert "Detail" not in screen.getvalue()
    assert screen.getvalue().split("\r")[-2].isspace()
    assert capsys.readouterr().out == ""


def test_progress_false_hides_every_bar_within(monkeypatch):
    screen = impatient_screen(monkeypatch)
    rp.sweep(EXAMPLE, progress=False)
    EXAMPLE.encode([bytes(10**6)] * 9, progress=False)
    assert screen.getvalue() == ""


@pytest.mark.parametrize(
    ("work", "slow_step", "shown"),
    [
        (lambda: RS(3, 1, 37**2), "field.arithmetic.galois_class", "Building GF(1369)"),
        (lambda: rp.Code([[1, 0, 1], [0, 1, 0]], 5).is_mds, "field.mds.dependent_columns", "Proving the code MDS"),
        (lambda: rp.bounds.smallest_alpha(9, 4, 3), "bounds.worst_cpop", "Searching for α"),
        (lambda: rp.audit(EXAMPLE, t=2), "core.privacy.coefficients", "Auditing"),
        (lambda: rp.audit(EXAMPLE, liars=1), "proofs.liars.eliminate", "0/10"),
        (lambda: rp.audit(rp.CapacityPIR(RS(3, 1))), "core.elimination.Step", "Listing keys"),
        (lambda: rp.sweep(EXAMPLE), "analysis.sweep._row", "0/16"),
        (lambda: rp.compare([EXAMPLE]), "analysis.compare.measure", "Comparing"),
        (lambda: rp.simulate(EXAMPLE, rp.Latency(), trials=7), "analysis.latency.Trial", "0/7"),
        (lambda: rp.stragglers(EXAMPLE, rp.Latency(), [1], trials=2), "analysis.latency.Trial", "0/3"),
        (lambda: EXAMPLE.encode([b"a", b"b"]), "core.storage.expect", "Encoding"),
        (lambda: EXAMPLE.retrieve(EXAMPLE.encode([b"a"]), 1), "core.storage.matmul", "Answering Layer 1"),
    ],
)
def test_work_that_can_be_long_has_a_bar(work, slow_step, shown, monkeypatch):
    """One step of the work is held up until the bar has appeared."""
    module, _, name = f"robustpir.{slow_step}".rpartition(".")
    step, screen, held = getattr(import_module(module), name), impatient_screen(monkeypatch), []

    def held_up(*arguments, **options):
        held.append(screen.shows(shown))
        assert all(held)
        return step(*arguments, **options)

    monkeypatch.setattr(sys.modules[module], name, held_up)
    work()
    assert held
