"""Small tables go to the core, where other tests hold them to brute force. Here the shortcuts must agree with it."""

import random
from collections import Counter

import pytest

import robustpir as rp
from robustpir import shortcuts


def random_scheme(rng):
    code = rp.Code.reed_solomon(6, rng.randint(1, 2), rng.choice([7, 8]))
    planner = rng.choice([rp.RobustPIR, rp.SymmetricPIR])(code, nu=1, t=rng.randint(1, 2), alpha=2)
    down = set(rng.sample(range(1, 7), rng.randint(0, 2)))
    table = planner.table(down)
    rows = [list(row) for row in table.rows()]
    for _ in range(rng.choice([0, 1, 1, 3])):
        cell = rng.choice([*table.distinct, None, 2 * rp.pad(1) + rp.stripe(2), rp.stripe(1)])
        rng.choice(rows)[rng.randrange(table.d)] = cell
    table = rp.QueryTable(rows, table.widths)
    return rp.TableScheme(table, code, alpha=2, t=planner.t, narrow=rng.random() < 0.3), down


@pytest.mark.parametrize("seed", range(4))
def test_the_shortcuts_and_the_core_give_the_same_verdicts(seed, monkeypatch):
    rng, verdicts = random.Random(seed), Counter()
    for _ in range(60):
        scheme, down = random_scheme(rng)
        store, found = scheme.encode([b"first", b"second"]), []
        for small in (0, 10**9):
            monkeypatch.setattr(shortcuts, "SMALL_TABLE", small)
            report, run = rp.audit(scheme, down=down), scheme.attempt(store, 2, down)
            assert run.file == (b"second" if report.decodable else None)
            assert report.private or report.leak.replay(run) == 2
            found.append((report.private, report.decodable, dict(report.short), run.private))
        assert found[0] == found[1]
        verdicts[found[0][:2]] += 1
    assert len(verdicts) == 4
