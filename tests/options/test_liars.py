"""Finding liars and auditing for them, against brute force over every honest answer."""

import random
from itertools import combinations, product

import numpy as np
import pytest

import robustpir as rp
from robustpir.options.correctable_codewords import correctable_words
from robustpir.options.liars import find_liars
from robustpir.shortcuts import eliminate

RS, COPIES = rp.Code.reed_solomon, rp.Code.replication
FILES = [bytes(range(200)), b"another"]


def small_tables(count):
    """Polynomials in each node's point, scaled and in any order, with now and then a cell that spoils them."""
    rng = random.Random(0)
    for _ in range(count):
        p = rng.choice([5, 7])
        n, d = rng.randint(4, p), rng.randint(1, 2)
        xs, columns = rng.sample(range(p), n), []
        for s in range(1, d + 1):
            cells = []
            for x in xs:
                scale = rng.randrange(1, p)
                terms = {f"u{s}": 1, f"e{s}": x} | ({"e1": x * x} if s == 2 else {})
                if rng.random() < 0.06:
                    terms[f"e{s}"] = rng.randrange(p)
                cells.append("+".join(f"{scale * c % p}{name}" for name, c in terms.items() if c % p))
            columns.append(cells)
        rng.shuffle(columns)
        yield rp.QueryTable(list(zip(*columns, strict=True))), COPIES(n, p), d, rng.randint(1, (n - 1) // 2)
    for n in (4, 5, 6):  # on the whole projective line, infinity included
        yield rp.QueryTable([["e1"], ["u"]] + [[f"u+{x}e1"] for x in range(1, n - 1)]), COPIES(n, 5), 1, n // 2 - 1


def every_honest_answer(table, p):
    """A row for each value of the unknowns, and whether its file is zero. Every node holds a copy."""
    symbols = list(table.symbols)
    matrix = [[sum(c for c, s in cell if s == symbol) for _, cell in table.cells()] for symbol in symbols]
    unknowns = np.array(list(product(range(p), repeat=len(symbols))))
    return unknowns @ matrix % p, ~unknowns[:, [symbol.is_wanted for symbol in symbols]].any(axis=1)


def test_the_audit_and_the_liars_found_agree_with_brute_force():
    rng, structured, outcomes = np.random.default_rng(0), [], set()
    for table, code, alpha, b in small_tables(60):
        p, cells = code.gf.order, [at for at, _ in table.cells()]
        node_of = np.array([node for node, _ in cells])
        honest, file_is_zero = every_honest_answer(table, p)
        touched = sum(honest[:, node_of == node].any(axis=1) for node in range(1, code.n + 1))
        assert rp.audit(rp.TableScheme(table, code), liars=b).decodable == (touched[~file_is_zero].min() > 2 * b)

        elimination = eliminate(table.over(code, alpha), code, alpha, [range(1, code.n + 1)])
        structured.append(correctable_words(code, elimination.equations, b) is not None)
        for lying in [1, b, b, b + 1, b + 1]:
            lies = rng.integers(0, p, (len(cells), 2)) * (rng.random((len(cells), 2)) < 0.6)
            lies[~np.isin(node_of, rng.choice(code.n, lying, replace=False) + 1)] = 0
            received = (honest[rng.integers(len(honest), size=2)].T + lies) % p
            stories = [
                set(nodes)
                for size in range(b + 1)
                for nodes in combinations(range(1, code.n + 1), size)
                if all((honest == word)[:, ~np.isin(node_of, nodes)].all(axis=1).any() for word in received.T)
            ]
            found = find_liars(elimination, dict(zip(cells, received.astype(np.uint8), strict=True)), b)
            assert found == (stories[0] if stories else None)
            outcomes.add((structured[-1], found is None))
    assert len(outcomes) == 4 and sum(structured) > 15 and all(structured[-3:])


def finish_with(scheme, tamper, down=()):
    store = scheme.encode(FILES)
    client = rp.Client(scheme, store.catalogue, 1, seed=1)
    for node, query in client.next_request().queries.items():
        if node not in down:
            client.receive(node, 1, tamper(node, store, np.array(store.answer(node, query))))
    return client.finish()


@pytest.mark.parametrize(
    ("n", "k", "q", "t", "b", "r"),
    [(24, 4, 256, 1, 5, 0), (24, 4, 256, 1, 9, 1), (24, 4, 25, 2, 8, 2), (30, 5, 31, 3, 10, 1), (26, 1, 27, 1, 12, 0)],
)
def test_as_many_liars_as_allowed_are_found_and_proved_and_no_more(n, k, q, t, b, r):
    scheme, rng = rp.FixedRedundancyPIR(RS(n, k, q), nu=r, t=t, liars=b), random.Random(n)
    nodes = rng.sample(range(1, n + 1), r + b + 1)
    down, lying = nodes[:r], nodes[r : r + b]
    store = scheme.encode(FILES)
    run = scheme.retrieve(store, 1, down, lying=lying, seed=1)
    assert (run.file, run.liars) == (FILES[0], set(lying))
    with pytest.raises(rp.RetrievalError):
        scheme.retrieve(store, 1, down, lying=nodes[r:], seed=1)

    def one_symbol_each(node, store, answer):
        if node in lying:
            at = rng.randrange(len(answer)), rng.randrange(answer.shape[1])
            answer[at] = (int(answer[at]) + 1) % q
        return answer

    run = finish_with(scheme, one_symbol_each, down)
    assert (run.file, run.liars) == (FILES[0], set(lying))
    assert rp.audit(scheme, down=down).passed
    assert "does not follow without" in rp.audit(scheme, down=down, liars=b + 1).why_not_decodable


def test_liars_who_stand_as_near_as_they_can_to_another_file_are_found():
    """They add b symbols of a codeword that has only 2b + 1 non-zero ones."""
    scheme, gf = rp.FixedRedundancyPIR(COPIES(24), liars=8), COPIES(24).field
    points = scheme.code.points

    def misleading(node, store, answer):
        if node <= 8:
            lie = gf(1)
            for agreeing in points[17:]:
                lie = gf(scheme.code.gf.multiply(lie, points[node - 1] ^ agreeing))
            answer ^= int(lie)
        return answer

    run = finish_with(scheme, misleading)
    assert (run.file, run.liars) == (FILES[0], set(range(1, 9)))


def test_a_typed_table_is_judged_by_its_structure():
    points = random.Random(0).sample(range(1, 101), 40)
    text = "\n".join(f"u+{x}e1+{x * x % 101}e2" for x in points)
    scheme = rp.TableScheme(text, COPIES(40, 101), liars=18)
    assert rp.audit(scheme).passed
    assert not rp.audit(scheme, liars=19).decodable
    run = scheme.retrieve(scheme.encode(FILES), 1, lying=range(2, 38, 2), seed=1)
    assert (run.file, run.liars) == (FILES[0], set(range(2, 38, 2)))


def test_other_tables_keep_the_limit_on_sets():
    voting = rp.TableScheme("u\n" * 20 + "u+e1\n" * 20, COPIES(40), liars=5)
    with pytest.raises(ValueError, match="liars=0"):
        rp.audit(voting)
    with pytest.raises(ValueError, match="NODE_SETS"):
        voting.retrieve(voting.encode(FILES), 1, lying={1}, seed=1)


def test_the_verdict_tells_the_two_stories():
    assert rp.audit("u+e1\nu+2e1\nu+3e1", COPIES(3, 11), liars=1).why_not_decodable == (
        "the file does not follow without nodes 1 and 2, so the same answers can mean one file if you distrust "
        "node 1, and another if you distrust node 2"
    )


def test_fixed_redundancy_with_narrow_pads():
    whole, narrow = (rp.FixedRedundancyPIR(RS(12, 3), nu=1, t=2, liars=1, narrow=flag) for flag in (False, True))
    runs = [scheme.retrieve(whole.encode(FILES), 1, {2}, lying={5}, seed=1) for scheme in (whole, narrow)]
    assert [(run.file, run.liars) for run in runs] == [(FILES[0], {5})] * 2
    assert runs[1].upload < runs[0].upload
    assert rp.audit(narrow).passed


class NodesThatAnswerWithLists:
    def __init__(self, store):
        self.store, self.catalogue = store, store.catalogue

    def exchange(self, layer, queries):
        for node, answer in self.store.exchange(layer, queries):
            yield node, answer.tolist()


@pytest.mark.parametrize("field", [11, 9, 256, 2**16])
def test_your_own_nodes_may_answer_with_lists_and_lie(field):
    scheme = rp.FixedRedundancyPIR(RS(7, 2, field), liars=1)
    run = scheme.retrieve(NodesThatAnswerWithLists(scheme.encode(FILES)), 1, lying={3})
    assert (run.file, run.liars) == (FILES[0], {3})
