from fractions import Fraction
from itertools import combinations, product

import pytest

import robustpir as rp
from robustpir.course import check

SIX = rp.Code.reed_solomon(6, 2, field=7)
PAPERS_RULE = rp.RobustPIR(SIX, nu=3, alpha=2)

# For each exercise, a likely wrong answer and what it must be told.
WRONG = {
    "9.1": ("u\nu\nu+e1\nu+e1", "NOT decodable"),
    "9.2": ("u\nu+e1\nu+e1", "with node 1 silent"),
    "9.3": (rp.example(2), "goes to 4 nodes"),
    "9.4": (1.5, "Count the answers"),
    "9.5": ({3: 1, 1: 2}, "node 5 learns nothing"),
    "9.6": (PAPERS_RULE, "With node 1 silent, a later subquery goes to node 2"),
}


def variant(first, order, room=None, pad_number=lambda so_far: so_far.table.d + 1):
    """The lesson's planner after the Layer 1 of `first`, preferring nodes in this order."""

    def plan(so_far):
        if not so_far.layers:
            return first.table()
        live = [node for node in order if node in so_far.live]
        if so_far.missing and len(live) <= 2:
            raise rp.RetrievalError("too few")
        size = room or max(1, len(live) - 2)
        layer, held = [], {part: so_far.holders(part) for part in so_far.missing}
        for start in range(0, len(so_far.missing), size):
            fresh, cells = rp.pad(pad_number(so_far) + len(layer)), {}
            for part in so_far.missing[start : start + size]:
                node = next(node for node in live if node not in cells and node not in held[part])
                held[part].add(node)
                cells[node] = fresh + part
            layer.append(cells | dict.fromkeys([node for node in live if node not in cells][:2], fresh))
        return layer

    return rp.CustomScheme(plan, first.code, alpha=first.alpha)


def test_any_two_answers_give_the_file_exactly_when_the_coefficients_differ():
    for weights in product(range(3), repeat=3):
        table = "\n".join(f"u+{weight}e1" if weight else "u" for weight in weights)
        assert check("9.2", table).correct == (len(set(weights)) == 3)


def test_narrow_subqueries_pass_and_the_lessons_planner_does_not():
    assert "7/3" in check("9.3", variant(rp.example(2), range(5, 0, -1), room=1)).text
    assert "goes to 4 nodes" in check("9.3", variant(rp.example(2), range(1, 6))).text


@pytest.mark.parametrize(("exercise", "scheme"), [("9.3", rp.example(2)), ("9.6", PAPERS_RULE)])
def test_a_scheme_that_never_repairs_is_shown_its_first_failure(exercise, scheme):
    text = check(exercise, rp.TableScheme(scheme.table(), scheme.code)).text
    assert text.startswith("It fails with node 1 silent. NOT decodable")


def test_ten_answers_bring_six_symbols():
    assert check("9.4", Fraction(10, 6))
    assert not check("9.4", 2)


def test_the_careless_planner_is_judged_as_it_behaves():
    careless = variant(PAPERS_RULE, range(1, 7), pad_number=lambda so_far: 2)
    assert not rp.sweep(careless, up_to=3).failures
    outcomes = set()
    for early in [*combinations(range(1, 7), 1), *combinations(range(1, 7), 2)]:
        for late in set(range(1, 7)) - set(early):
            down = dict.fromkeys(early, 1) | {late: 2}
            verdict = check("9.5", down)
            assert verdict.correct != rp.audit(careless, down=down, coalitions=[{5}]).private
            assert ("no node learns" in verdict.text) == rp.audit(careless, down=down).private
            outcomes.add(verdict.correct)
    assert outcomes == {True, False}


@pytest.mark.parametrize("order", [(1, 3, 4, 6, 2, 5), (6, 4, 3, 1, 5, 2)])
def test_any_order_with_the_slow_nodes_last_passes_unless_it_is_wasteful(order):
    assert check("9.6", variant(PAPERS_RULE, order))
    assert "the cPoP is 5/2, and the lesson's planner pays 2" in check("9.6", variant(PAPERS_RULE, order, room=1)).text


def test_the_proved_limit_is_not_said_to_be_within_reach_of_three_stripes():
    forewarned = rp.RobustPIR(rp.Code.reed_solomon(6, 2), nu=0, alpha=3)
    assert rp.audit(forewarned).cpop == Fraction(5, 3)
    assert check("9.4", 5 / 3).text.endswith("the proved limit is 3/2.")
