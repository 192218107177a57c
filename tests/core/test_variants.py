"""A variant supplies its own pads, sender, query or decoder, and the audit claims no more than it can prove."""

from dataclasses import replace

import numpy as np
import pytest

import robustpir as rp
from robustpir.core import Pads, Query, Sender
from robustpir.core.decoder import decode

FILES = [b"first", b"second"]


def variant(**parts):
    methods = {name: lambda self, *run, part=part: part for name, part in parts.items()}
    return type("Variant", (rp.RobustPIR,), methods)(rp.example(2).code, nu=2)


class ZeroPads(Pads):
    def with_fresh(self, table, randomness):
        drawn = super().with_fresh(table, randomness).drawn
        return replace(self, drawn={pad: 0 * vector for pad, vector in drawn.items()})


class ZeroPadsWithTheirTest(ZeroPads):
    @classmethod
    def rank_test(cls, table):
        def without_pads(seen, field):
            stripes = {at: rp.core.Cell(term for term in cell if term.symbol.is_stripe) for at, cell in seen.items()}
            return Pads.rank_test(table)(stripes, field)

        return without_pads


class Backwards(Query):
    def answer(self, node):
        return Query(self.matrix[:, ::-1]).answer(node)


class BackwardsSender(Sender):
    def queries(self, outgoing):
        return {node: Backwards(query.matrix[:, ::-1]) for node, query in super().queries(outgoing).items()}


@pytest.mark.parametrize(
    ("parts", "reason"),
    [({"pad_type": ZeroPads}, "ZeroPads changes the pads"), ({"sender_type": BackwardsSender}, "BackwardsSender")],
)
def test_parts_that_the_proof_does_not_know_are_used_and_not_proved(parts, reason):
    scheme = variant(**parts)
    run, report = scheme.retrieve(scheme.encode(FILES), 2, {1}, seed=1), rp.audit(scheme, down={1})
    usual = rp.example(2).retrieve(scheme.encode(FILES), 2, {1}, seed=1)
    assert run.file == b"second"
    assert not np.array_equal(run.queries[3], usual.queries[3])
    assert (run.private, report.private, report.decodable, report.passed) == (None, None, True, False)
    assert reason in str(report)
    assert not rp.sweep(scheme, late=True).proved


def test_a_query_of_its_own_kind_reaches_the_nodes_through_a_users_own_code():
    scheme = variant(sender_type=BackwardsSender)
    store = scheme.encode(FILES)
    client = rp.Client(scheme, store.catalogue, 2)
    for node, query in client.next_request().queries.items():
        client.receive(node, 1, store.answer(node, query))
    assert client.finish().file == b"second"


def test_pads_with_a_rank_test_are_judged_by_it():
    scheme = variant(pad_type=ZeroPadsWithTheirTest)
    report = rp.audit(scheme)
    assert report.private is False
    assert [report.leak.replay(scheme.attempt(scheme.encode(FILES), wanted)) for wanted in (1, 2)] == [1, 2]


def test_a_decoder_of_its_own_is_called():
    seen = []
    scheme = variant(decoder_for=lambda run: seen.append(run.file) or decode(run))
    assert scheme.retrieve(scheme.encode(FILES), 2).file == b"second"
    assert seen == [None]
