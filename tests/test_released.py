"""What programs rely on: the names, the signatures, and the traffic that a seed gives.

`fixtures/released-api.json` and `fixtures/released-traffic.json` come from commit bf5893a. Never write them again.
"""

import hashlib
import inspect
import json
import pkgutil
from pathlib import Path

import pytest

import robustpir as rp

FIXTURES = Path(__file__).parent / "fixtures"
RS, REPLICAS = rp.Code.reed_solomon, rp.Code.replication
SCHEMES = {
    "example 1": lambda: rp.example(1),
    "example 2": lambda: rp.example(2),
    "robust": lambda: rp.RobustPIR(RS(10, 4), nu=2),
    "robust, large": lambda: rp.RobustPIR(RS(20, 10), nu=9),
    "robust, colluding": lambda: rp.RobustPIR(RS(8, 3, 11), nu=2, t=2),
    "robust, seven colluding": lambda: rp.RobustPIR(RS(12, 2), nu=2, t=7),
    "robust, own alpha": lambda: rp.RobustPIR(RS(9, 4, 65537), nu=3, alpha=3),
    "robust, narrow": lambda: rp.RobustPIR(RS(7, 3), nu=2, narrow=True),
    "any code": lambda: rp.AnyCodePIR(rp.Code.lrc(6, 2, 2)),
    "any code, query code": lambda: rp.AnyCodePIR(REPLICAS(8, 2), pads="rm(1,3)", narrow=True),
    "fixed redundancy": lambda: rp.FixedRedundancyPIR(RS(9, 4), nu=1, liars=1),
    "capacity": lambda: rp.CapacityPIR(RS(5, 3)),
    "chor": lambda: rp.ChorTwoServers(),
    "everything": lambda: rp.DownloadEverything(RS(4, 2)),
    "direct": lambda: rp.AskDirectly(RS(4, 2)),
    "sun-jafar": lambda: rp.SunJafarPIR(REPLICAS(2), files=3),
    "banawan-ulukus": lambda: rp.BanawanUlukusPIR(RS(3, 2), files=3),
    "staircase": lambda: rp.StaircasePIR(REPLICAS(5), nu=2, t=2),
    "symmetric": lambda: rp.SymmetricPIR(RS(6, 2), nu=2, t=2),
    "symmetric, narrow": lambda: rp.SymmetricPIR(RS(5, 2), nu=2, narrow=True),
    "weak": lambda: rp.WeakPIR(REPLICAS(3), "1/3", files=3),
    "mixed": lambda: rp.TableScheme("a1 | b1 | a3+b2 \n a2 | b2 | a4+b1", REPLICAS(2, 5), files="abc", hide="mix"),
    "read, shared, narrow": lambda: rp.TableScheme(
        "u+s1 | v+s2 \n u+e1+s1 | v+e2+s2 \n u+e2+s1 | v+e1+s2", REPLICAS(3), shared="s", read=[1, 2], narrow=True
    ),
}
FAILURES = [{}, {"down": {1}}, {"down": {1: 1, 2: 2}}, {"lying": {2}}]


def traffic(scheme):
    """For each kind of failure, a digest of all that goes up and comes down with three seeds."""
    store, digests = scheme.encode([b"first", b"second", b"and the third"]), []
    for failures in FAILURES:
        seen = []
        for seed in range(3):
            run = scheme.attempt(store, seed + 1, seed=seed, **failures)
            rows = [(run.queries[node].tolist(), run.responses[node].tolist()) for node in run.queries]
            seen.append((rows, run.table.to_text(), run.file, run.upload, run.download, str(run.work), run.private))
        digests.append(hashlib.sha256(repr(seen).encode()).hexdigest()[:16])
    return digests


def parameters(function):
    """As text, without the annotations."""
    found = inspect.signature(function).parameters.values()
    return [f"{each.kind.name.lower()} {each.replace(annotation=each.empty)}" for each in found]


def released(name):
    return json.loads((FIXTURES / name).read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", SCHEMES)
def test_a_seed_gives_the_traffic_that_it_gave(name):
    assert traffic(SCHEMES[name]()) == released("released-traffic.json")[name]


def test_every_released_name_is_found_and_takes_the_arguments_that_it_took():
    for name, before in released("released-api.json").items():
        found = pkgutil.resolve_name(name)
        if before is not None:
            now = parameters(found)
            assert now[: len(before)] == before, name
            assert all("=" in added or "*" in added for added in now[len(before) :]), name
