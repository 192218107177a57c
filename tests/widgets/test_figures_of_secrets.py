"""The figures of the rank tests, on tables with shared rows or named files."""

import pytest

import robustpir as rp
from robustpir_widgets.figures import proofs

TWO = rp.Code.replication(2, field=5)


def test_a_shared_row_is_no_stripe_and_no_pad():
    table = rp.TableScheme("u+s\nu+s+e1", TWO, shared="s").table()
    assert proofs.p_and_e(table, TWO, {1}, ranks=True).caption.endswith("rank P = 1, and rank [P E] = 1.")
    table = rp.TableScheme("s\ns+e1", TWO, shared="s").table()
    assert proofs.p_and_e(table, TWO, {2}, ranks=True).caption.endswith("rank P = 0, and rank [P E] = 1.")


def test_shared_rows_do_not_pass_through_the_generator():
    """Were s coded like a pad, both tables would decode."""
    code = rp.Code([[1, 2]], field=5)
    for text, found in (("u+s\nu+2s+e1", 1), ("u+s\nu+s+e1", 0)):
        table = rp.TableScheme(text, code, shared="s").table()
        assert f"leaves {found} for the file, which needs 1" in proofs.equations(table, code).caption


def test_named_files_have_equations_but_no_rank_test_of_privacy():
    table = rp.SunJafarPIR(TWO).table()
    said = "Rank 6 in all, less 2 for the interference, leaves 4 for the file, which needs 4."
    assert proofs.equations(table, TWO).caption == said
    with pytest.raises(ValueError, match="no rank test of privacy applies"):
        proofs.p_and_e(table, TWO, {1})


@pytest.mark.parametrize(
    "scheme",
    [rp.SunJafarPIR(TWO), rp.SymmetricPIR(TWO), rp.StaircasePIR(rp.Code.replication(3, field=5), nu=1)],
    ids=lambda scheme: scheme.name,
)
def test_a_runs_answers_are_drawn_at_every_step(scheme):
    run = scheme.retrieve(scheme.encode([b"one", b"two"]), 2)
    assert proofs.answered(run).to_svg().count("→") == len(run.answers())
    assert " = " in proofs.answered(run, steps=len(run.steps)).to_svg()
