"""The guessing games and their tallies, on schemes whose secret is more than pads."""

import random
import re

import pytest

import robustpir as rp
import robustpir_widgets as rw
from robustpir.analysis.database_privacy_game import CuriousClient
from robustpir.formats.examples import example_files
from robustpir_widgets.adversary.guessing_game import Game, flaws_of
from robustpir_widgets.adversary.view_histogram import Tally

TWO = rp.Code.replication(2, field=5)
LARGE = rp.Code.replication(2, field=2**31 - 1)


@pytest.fixture(autouse=True)
def seeded(monkeypatch, request):
    randomness = random.Random(request.node.name)  # one seed for all would give widgets the same ids
    monkeypatch.setattr("os.urandom", randomness.randbytes)
    monkeypatch.setattr("secrets.choice", randomness.choice)


def example(stem):
    return rp.load_scheme(example_files()[stem])


def tallied(game, samples):
    tally = Tally(game)
    for _ in range(samples - 1):
        tally.draw()
    return list(tally.counts.values())


@pytest.mark.parametrize(("stem", "coalition"), [("sun-jafar", {1}), ("colluding", {1, 3})])
def test_private_views_have_one_pattern_and_fill_its_column_evenly(stem, coalition):
    for counts in tallied(Game(example(stem), coalition), 40):
        assert counts.keys() == {(0, row) for row in range(4)}
        assert sum((count - 10) ** 2 / 10 for count in counts.values()) < 16.3  # χ² at 0.1%


@pytest.mark.parametrize("stem", ["sun-jafar", "sun-jafar-3-files", "banawan-ulukus", "colluding"])
@pytest.mark.parametrize("flaw", ["order", "hide", "collusion", "seed"])
def test_each_flaw_parts_the_tallies_and_wins_on_real_runs(stem, flaw):
    scheme = example(stem)
    game = Game(scheme, range(1, scheme.t + 1), flaw=flaw)
    first, second = tallied(game, 4)
    assert flaw in flaws_of(scheme)
    assert game.verdict()[0] is False
    assert first.keys().isdisjoint(second)
    assert [game.attack(*game.sample(file)) for file in game.files] == list(range(1, scheme.secret.m + 1))


def test_a_leak_that_balances_its_kinds_of_sums_shows_in_the_patterns():
    """Node 1 gets a sum of each kind whichever is wanted, but only the wanted file's stripe comes twice."""
    scheme = rp.TableScheme("a1|b1|a1+b2\na2|b2|a3+b1", TWO, files="ab", hide="permute", order="shuffled")
    first, second = tallied(Game(scheme, {1}), 6)
    assert first.keys().isdisjoint(second)


def test_the_files_that_are_set_side_by_side_are_those_that_can_be_told_apart():
    tables = [rp.Draw("a1+b1\nb1", wanted="a"), rp.Draw("a1+b1\na1", wanted="b"), rp.Draw("c1\n-", wanted="c")]
    game = Game(rp.TableScheme(tables, TWO, files="abc"), {1})
    first, second = tallied(game, 3)
    assert 3 in game.pair
    assert first.keys().isdisjoint(second)


def test_a_leak_through_pads_and_named_files_shows():
    first, second = tallied(Game(rp.TableScheme("u\nu+a1", TWO, files="abc"), {1, 2}), 5)
    assert first.keys().isdisjoint(second)


def test_against_a_weak_scheme_the_score_settles_at_the_best_chance():
    adversary = rw.Adversary(rp.WeakPIR(TWO, direct="3/4"))  # node 2 is asked for the wanted file 3 times in 4
    for _ in range(8):
        adversary.act("automatic")
    assert abs(adversary.right / adversary.rounds - 3 / 4) < 4 * (3 / 16 / adversary.rounds) ** 0.5
    for part in ("best guess wins 75%", "0.189 of 1 bit", "3/4 for file", "named the likeliest file"):
        assert part in adversary.panel.html
    adversary.act("flaw", "collusion")
    assert adversary.game.coalition == {1, 2}
    assert "best guess wins 100%" in adversary.panel.html


def test_a_flaw_whose_harm_is_not_proved_is_not_called_harmless(monkeypatch):
    scheme = rp.TableScheme("u|v\nu+e1|v+e2", TWO, order="shuffled")
    monkeypatch.setattr(rp.limits, "PROOF_STEPS", 50)
    assert Game(scheme, {1}, flaw="collusion").verdict()[0] is None


def test_one_starts_as_one_of_the_schemes_own_coalitions():
    adversary = rw.Adversary(example("coalitions"))
    assert "Private against nodes 1 and 3" in adversary.panel.html
    adversary.act("flaw", "collusion")
    assert adversary.game.verdict()[0] is False


def test_a_sample_is_written_from_the_real_queries():
    adversary = rw.Adversary(example("sun-jafar"), colluding={1})
    names = [f"{file}{stripe}" for file in "ab" for stripe in "₁₂₃₄"]
    rows = adversary.dealt[0].queries[1].tolist()
    sums = ["+".join(name for name, entry in zip(names, row, strict=True) if entry) for row in rows]
    assert re.findall("<td>([ab][^<]*)</td>", adversary.panel.html.partition("wanted now?")[2]) == sums


@pytest.mark.parametrize("stem", example_files())
def test_every_example_is_drawn_under_every_flaw(stem):
    adversary = rw.Adversary(example(stem), down={1})
    for flaw in flaws_of(adversary.session.scheme):
        adversary.act("flaw", flaw)
        assert not adversary.banner.html
        assert all("<text" in draw() for draw in adversary.pictures().values())
    assert ("you are the client" in adversary.panel.html) == (stem == "symmetric")


@pytest.mark.parametrize(
    ("scheme", "down", "told"),
    [
        (rp.SymmetricPIR(LARGE), (), 0),
        (rp.SymmetricPIR(rp.Code.reed_solomon(5, 2, 2**31 - 1), nu=1), {2}, 0),
        (rp.TableScheme("u+s | v+s\nu+s+e1 | v+s+e2", LARGE, shared="s"), (), 10),  # one row serves twice
    ],
)
def test_a_curious_client_learns_just_where_the_shared_rows_fall_short(scheme, down, told):
    client = CuriousClient(scheme, down)
    peeks = [client.peek() for _ in range(10)]
    assert (client.told_bare, client.told_masked) == (10, told)
    assert all(peek.truth in peek.fit_masked for peek in peeks)


@pytest.mark.parametrize("node", [1, 3, 7])
def test_narrow_pads_are_counted_where_they_cover(node):
    scheme = rp.RobustPIR(rp.Code.reed_solomon(7, 2, 7), nu=2, narrow=True)
    assert all(len(counts) > 5 for counts in tallied(Game(scheme, {node}), 12))


@pytest.mark.parametrize("flaw", ["reuse", "collusion", "seed"])
@pytest.mark.parametrize(
    "make",
    [
        lambda: rp.RobustPIR(rp.Code.reed_solomon(7, 2, 7), nu=2, narrow=True),
        lambda: rp.AnyCodePIR(rp.Code([[1, 0, 0, 1, 1, 0], [0, 1, 0, 1, 0, 1], [0, 0, 1, 0, 1, 1]], 2)),
    ],
    ids=["narrow", "any code"],
)
def test_the_flaws_win_on_narrow_pads_and_on_any_code(make, flaw):
    adversary = rw.Adversary(make(), down={1})
    adversary.act("flaw", flaw)
    first, second = tallied(adversary.game, 4)
    assert not adversary.banner.html
    assert first.keys().isdisjoint(second)
    assert [adversary.game.attack(*adversary.game.sample(file)) for file in (1, 2)] == [1, 2]


def test_squares_without_axes_are_named_by_their_queries():
    scheme = rp.CapacityPIR(rp.Code.replication(2))
    adversary = rw.Adversary(scheme, colluding={2})
    adversary.act("sample", 30)
    rows = re.findall(r">#(\d+)</t[dh]><td[^>]*>([^<]*)</td><td[^>]*>(\d+)</td><td[^>]*>(\d+)<", adversary.panel.html)
    assert len({queries for _, queries, _, _ in rows}) == len(rows) > 1
    assert [sum(int(row[column]) for row in rows) for column in (2, 3)] == [adversary.tally.samples] * 2
    picture = adversary.pictures()["Distributions"]()
    assert all(picture.count(f">#{number}<") == 2 for number, *_ in rows)
    for wanted, run in adversary.tally.runs.items():
        files = [f"file {file}" for query in run.queries[2] for file, entry in enumerate(query, 1) if entry]
        assert adversary._key.queries[adversary.tally.latest[wanted]] == (" + ".join(files) or "nothing")
    assert "What each square is" not in rw.Adversary(rp.example(2)).panel.html
