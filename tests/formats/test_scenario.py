import hashlib
import json
import os
from pathlib import Path

import galois
import pytest

import robustpir as rp

FIXTURES = Path(__file__).parents[1] / "fixtures"
FILES = {"één": b"one\0", "</script>": b""}
RS = rp.Code.reed_solomon


def test_version_1_still_opens_whole():
    saved = rp.Scenario.load(FIXTURES / "scenario-v1.json")
    assert (saved.scheme.code, saved.scheme.nu, saved.scheme.t, saved.scheme.alpha) == (RS(7, 2), 2, 2, 3)
    assert saved.files == {"résumé.txt": b"version one\0\0", "empty": b""}
    assert (saved.wanted, saved.down, saved.lying, saved.colluding) == (1, {2: 1, 5: 2}, set(), {1, 3})
    run = saved.run()
    assert (run.file, run.cpop) == (b"version one\0\0", 3)
    pads = hashlib.shake_256(b"pads 2026 1").digest(12)  # u1 and v1; node 1 is sent u1 + v1 + e1
    assert run.queries[1][0].tolist() == [pads[i] ^ pads[6 + i] ^ (i == 0) for i in range(6)]


def test_version_1_with_a_table_and_symbols_still_opens():
    run = rp.Scenario.load(FIXTURES / "scenario-v1-table.json").run()
    assert (run.file.tolist(), str(run.table[4, 1]), run.cpop) == ([[0], [1]], "u-e1", 2)


class Variant(rp.RobustPIR):
    def plan(self, so_far):
        return super().plan(so_far) if so_far.layers != 1 else [*super().plan(so_far), {2: "w"}]


@pytest.mark.parametrize(
    "make",
    [
        *(lambda i=i: rp.gallery(RS(7, 2), nu=1, t=2, liars=1)[i] for i in range(6)),
        lambda: rp.RobustPIR(rp.example(2).code, nu=1, t=2),
        lambda: rp.RobustPIR(RS(4, 2, galois.GF(9, irreducible_poly=10, compile="python-calculate")), nu=1),
        lambda: Variant(RS(5, 2), nu=2),
    ],
)
def test_a_scenario_reopens_exactly(make, tmp_path):
    scenario = rp.Scenario(make(), FILES, "één", down={1}, lying={2}, colluding=[1, 2])
    again = rp.Scenario.load(scenario.save(tmp_path / "s.json"))
    before, after = scenario.run(), again.run()
    assert (after.table, after.queries, after.responses, after.file) == (
        before.table,
        before.queries,
        before.responses,
        before.file,
    )
    assert again.to_json() == scenario.to_json()


GOOD = (FIXTURES / "scenario-v1.json").read_text()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GOOD[:200], "damaged, or is not JSON"),
        ("[" * 100_000, "damaged, or is not JSON"),
        ('{"cells": []}', "not a scenario"),
        (GOOD.replace('"version": 1', '"version": 3'), "version 3.*upgrade"),
        (GOOD.replace("dmVy", "dmVz"), "do not match their digests"),
        (GOOD.replace('"seed"', '"sead"'), "lacks 'seed'"),
        (GOOD.replace('"wanted": 1', '"wanted": 0'), "damaged: there is no file 0"),
        (GOOD.replace('"alpha": 3', '"alpha": 30000000000'), "limit"),
        (GOOD.replace("285", "256"), "damaged"),
    ],
    ids=lambda text: text[:25],
)
def test_a_damaged_or_newer_file_is_explained(text, message):
    with pytest.raises(ValueError, match=message):
        rp.Scenario.from_json(text)


@pytest.mark.parametrize("key", json.loads(GOOD))
def test_any_field_of_the_wrong_type_is_a_clear_error(key):
    for wrong in (None, "x", 1.5, [["x"]], {"x": []}):
        with pytest.raises(ValueError, match="scenario"):
            rp.Scenario.from_json(json.dumps(json.loads(GOOD) | {key: wrong}))


def test_a_failed_save_leaves_the_old_file_whole(scheme, tmp_path, monkeypatch):
    path = rp.Scenario(scheme, [b"old"]).save(tmp_path / "s.json")
    monkeypatch.setattr(os, "fsync", lambda _: (_ for _ in ()).throw(OSError("the disk is full")))
    with pytest.raises(OSError, match="full"):
        rp.Scenario(scheme, [b"new"]).save(path)
    assert rp.Scenario.load(path).run().file == b"old"
    assert list(tmp_path.iterdir()) == [path]
