"""The problems themselves. Keys are checked by solving what the sheet shows, by brute force or with real runs."""

import ast
import html
import json
import re
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, count, product
from pathlib import Path
from statistics import mean

import galois
import numpy as np
import pytest

import robustpir as rp
from robustpir.cli import main
from robustpir.core import Progress
from robustpir.course.marking.pages import sheet_page
from robustpir.course.marking.rules import score
from robustpir.course.problems import LESSONS, costs, decoding, leaks, plans, problem_set, read_lessons, vectors
from robustpir.course.problems.chance import Chance
from robustpir.formats.class_list import Student
from robustpir.notation.grammar import parse_cell

FIXTURES = Path(__file__).parents[1] / "fixtures"
RELEASED = json.loads((FIXTURES / "problems-released.json").read_text(encoding="utf-8"))


def variants(make, number=8):
    return [make(Chance(f"test {i}")) for i in range(number)]


def cells(page):
    return [html.unescape(re.sub(r"<[^>]*>|\s", "", cell)) for cell in re.findall(r"<td[^>]*>(.*?)</td>", page)]


def stated(problem):
    """The numbers in a problem's sentences."""
    text = " ".join(re.findall(r"<p>(.*?)</p>", problem.question) + [part.prompt for part in problem.parts])
    return [int(number) for number in re.findall("[0-9]+", html.unescape(text))]


def keys(problem):
    return [box.key for part in problem.parts for box in part.boxes.values()]


def value(combination, a, b):
    return sum(int(c or 1) * {"a": a, "b": b}[x] for c, x in re.findall("([0-9]*)([ab])", combination)) % 11


def total(problems, answers):
    return sum(score(label, part, answers).marks for label, part in problems.parts())


@pytest.mark.parametrize("old", RELEASED, ids=lambda old: old["file"][-11:-5])
def test_a_seed_gives_the_problems_that_it_gave_in_the_first_release(old, tmp_path):
    (tmp_path / "class.txt").write_text(old["student"], encoding="utf-8")
    assert main(["problems", str(tmp_path / "class.txt"), "--seed", old["seed"], "--out", str(tmp_path)]) == 0
    sheet, key = ((tmp_path / kind / old["file"]).read_text(encoding="utf-8") for kind in ("sheets", "keys"))
    assert [cell for cell in cells(sheet) if cell not in ("", "silent")] == old["cells"]
    assert "For a ({},{}) code and ν = {},".format(*old["parameters"]) in sheet
    assert "nodes {} and {} are silent".format(*old["silent"]) in sheet
    assert old["leak"] in key
    answers = json.loads((tmp_path / "keys" / old["file"]).with_suffix(".json").read_bytes())["answers"]
    assert [[int(answers[f"3{stripe}.{block}"]) for stripe in "abc"] for block in (1, 2)] == old["blocks"]


def test_a_seed_gives_the_saved_problems_for_lessons_1_to_14():
    saved = json.loads((FIXTURES / "sets-v1" / "keys" / "Pat-One-02bc02.json").read_bytes())
    problems = problem_set(Student("Pat One"), "S", list(range(1, 15)))
    assert problems.hand_in(problems.key()) == saved


def test_sets_from_the_command_line_repeat_grow_and_replace_nothing(tmp_path, capsys):
    (tmp_path / "class.txt").write_text("s1024\r\n\r\n../<b>é\r\n", encoding="utf-16")
    arguments = ["problems", str(tmp_path / "class.txt"), "--out", str(tmp_path / "out"), "--seed"]
    assert main([*arguments, "a"]) == main([*arguments, "a"]) == 0
    pages = {path: path.read_text(encoding="utf-8") for path in tmp_path.rglob("*.html")}
    assert sorted(path.parent.name for path in pages) == ["keys", "keys", "sheets", "sheets"]
    assert not any("<b>é" in page for page in pages.values())
    assert main([*arguments, "b"]) == main([*arguments, "a", "--lessons", "4"]) == 2
    assert "choose another folder" in capsys.readouterr().err
    (tmp_path / "class.txt").write_text("Late Comer\ns1024", encoding="utf-8")
    assert main([*arguments, "a"]) == 0
    assert len(list(tmp_path.glob("out/marking/*"))) == 3
    assert all(path.read_text(encoding="utf-8") == page for path, page in pages.items())


def test_a_late_student_joins_a_folder_of_another_release(tmp_path, capsys):
    old = tmp_path / "sheets" / "Pat-One-02bc02.html"
    old.parent.mkdir()
    old.write_bytes((FIXTURES / "sheet-released.html").read_bytes())
    (tmp_path / "class.txt").write_text("Pat One\nSam Two", encoding="utf-8")
    arguments = ["problems", str(tmp_path / "class.txt"), "--out", str(tmp_path), "--seed"]
    assert main([*arguments, "other"]) == 2
    assert main([*arguments, "S"]) == 0
    assert "Kept 1 sheet from an earlier release" in capsys.readouterr().out
    assert old.read_bytes() == (FIXTURES / "sheet-released.html").read_bytes()
    new = next(tmp_path.glob("sheets/Sam*"))
    restyled = new.read_bytes().replace(b"<style>", b"<style>p > b {}")
    new.write_bytes(restyled)
    assert (main([*arguments, "S"]), new.read_bytes()) == (0, restyled)
    new.write_bytes(restyled.replace(b"Decode the file", b"Skip this"))
    assert main([*arguments, "S"]) == 2


@pytest.mark.parametrize("text", ["", "0", "17", "6-4", "1-", "4;6", "4 6", "four", "1-99"])
def test_lessons_that_do_not_exist_are_refused(text):
    with pytest.raises(ValueError, match="from 1 to 16"):
        read_lessons(text)


def test_a_lesson_has_the_same_problems_in_any_company():
    alone, together = (problem_set(Student("Pat One"), "S", lessons) for lessons in ([6], [4, 6]))
    assert together.problems[-3:] == alone.problems
    assert together.sheet != alone.sheet


@pytest.mark.parametrize("lessons", [[], list(LESSONS)], ids=["standard", "lessons"])
def test_a_sheet_does_not_depend_on_the_key_and_holds_no_seed(lessons):
    problems = problem_set(Student("Pat One", "0071234"), "hush-hush", lessons)

    def forgetful(part):
        public = {name: part.facts[name] for name in ("generator", "silent_from", "lacking") if part.rule == "plan"}
        boxes = {name: replace(box, key="") for name, box in part.boxes.items()}
        return replace(part, boxes=boxes, working="", facts=public)

    emptied = [replace(p, parts=list(map(forgetful, p.parts)), solution="") for p in problems.problems]
    page = sheet_page(problems, "file")
    assert page == sheet_page(replace(problems, problems=emptied), "file")
    assert not re.search('hush-hush|0071234|class="[^"]*rp-marked', page)


@pytest.mark.parametrize("lesson", LESSONS)
def test_keys_earn_all_blanks_nothing_and_a_neighbours_answers_little(lesson):
    sets = [problem_set(Student(f"Student {i}"), "seed", [lesson]) for i in range(16)]
    assert len({(problems.marks, len(problems.key())) for problems in sets}) == 1  # as much work for everyone
    assert all(total(problems, problems.key()) == problems.marks and not total(problems, {}) for problems in sets)
    assert mean(total(own, sets[i - 1].key()) / own.marks for i, own in enumerate(sets)) < 1 / 5


def test_a_sheet_names_its_lessons_and_explains_only_the_field_that_it_uses():
    first, second = (problem_set(Student("Pat One"), "S", [lesson]) for lesson in (1, 2))
    assert all(problem.title.startswith("Lesson 2: ") for problem in second.problems)
    assert ("GF(11)" in first.preamble, "GF(11)" in second.preamble) == (False, True)


def test_bits():
    for problem in variants(vectors.two_servers):
        files = [int(cell, 2) for cell in cells(problem.question)[1::2]]
        wanted, (query, first, second) = stated(problem)[0], keys(problem)
        assert int(first, 2) ^ int(second, 2) == files[wanted - 1]
        assert np.bitwise_xor.reduce([f for f, bit in zip(files, query, strict=True) if bit == "1"]) == int(second, 2)
    for problem in variants(vectors.servers_compare_notes):
        _, query, answer, _, other_query, other_answer = cells(problem.question)
        assert int(query, 2) ^ int(other_query, 2) == 1 << (16 - int(keys(problem)[0]))
        assert int(answer, 2) ^ int(other_answer, 2) == int(keys(problem)[1], 2)
    for problem in variants(vectors.three_servers):
        shown = cells(problem.question)
        answers = {query: int(answer, 2) for query, answer in zip(shown[1::3], shown[2::3], strict=True)}
        assert [answers["u"] ^ answers[query] for query in ("u+e₁", "u+e₂")] == [int(k, 2) for k in keys(problem)]


def test_a_pad_explains_the_query_for_either_file():
    for problem in variants(vectors.every_file_fits):
        _, _, c, d, *seen, first, second = stated(problem)
        for wanted, pad in zip((first, second), np.array(keys(problem), int).reshape(2, 4), strict=True):
            assert ((c * pad + d * (np.arange(1, 5) == wanted)) % 11).tolist() == seen


def digits_sent(key, wanted):
    """What the lesson's scheme sends to each of four nodes, as a matrix with a row for each file."""
    assert sum(key) % 4 == 0
    queries = rp.CapacityPIR(rp.Code.replication(4, 11)).queries(Progress.start(4), 4, wanted, tuple(key[:3]))
    return {node: query.reshape(4, 3).astype(int) for node, query in queries.items()}


def test_the_scheme_of_digits_is_that_of_the_lesson():
    for problem in variants(vectors.keyed_queries):
        *key, wanted, node, _, other = stated(problem)[-8:]
        query, other_key = np.array(keys(problem), int).reshape(2, 4)
        picked = np.eye(4, 3, dtype=int)[query].tolist()
        assert digits_sent(key, wanted)[node].tolist() == picked == digits_sent(other_key, other)[node].tolist()
    for problem in variants(vectors.keyed_answers):
        _, *key, wanted = stated(problem)
        file, answers = np.array(keys(problem), int), map(int, cells(problem.question)[1:])
        sent = digits_sent(key, wanted).values()
        assert all(query.any() for query in sent)
        assert len({(answer - query[wanted - 1] @ file) % 11 for query, answer in zip(sent, answers, strict=True)}) == 1


@pytest.mark.parametrize(
    ("make", "n"), [(decoding.one_subquery, 6), (decoding.two_layers, 5), (decoding.four_nodes, 4)]
)
def test_the_key_of_a_decoding_fits_the_answers_shown(make, n):
    for problem in variants(make, 4):
        shown = cells(problem.question)
        stores, table = shown[1 : n + 1], np.array(shown[n + 1 :]).reshape(n, -1)
        pairs = np.array(keys(problem), int).reshape(-1, 2).tolist()
        known = {"u1": pairs[0]} | {f"e{s}": pair for s, pair in enumerate(pairs[1:], 1)}
        heard = [(stores[j], *cell.split("→")) for (j, _), cell in np.ndenumerate(table) if "→" in cell]
        pads = [f"u{subquery}" for subquery in range(2, table.shape[1] + 1)]
        unknown = np.indices([11] * 2 * len(pads)).reshape(len(pads), 2, 11 ** (2 * len(pads)))  # every interference
        known |= dict(zip(pads, unknown, strict=True))
        fits = True
        for store, cell, answer in heard:
            fits &= sum(value(store, *known[term]) for term in cell.split("+")) % 11 == int(answer)
        assert np.sum(fits) == 1


def stories(problem, liars):
    """Every line that misses at most so many answers, with its values where it does."""
    answers = list(enumerate(map(int, cells(problem.question)[1:]), 1))
    for height, slope in product(range(11), repeat=2):
        wrong = {j: (height + j * slope) % 11 for j, answer in answers if (height + j * slope) % 11 != answer}
        if len(wrong) <= liars:
            yield [str(height), str(slope)], ", ".join(map(str, wrong)), list(map(str, wrong.values()))


def test_exactly_one_story_explains_the_lies():
    for problem in variants(decoding.one_liar):
        ((line, who, _),) = stories(problem, 1)
        syndrome = np.diff(np.array(cells(problem.question)[1:], int), 2) % 11
        assert keys(problem) == [*map(str, syndrome), who, *line]
    for problem in variants(decoding.two_liars):
        ((line, who, truth),) = stories(problem, 2)
        assert keys(problem) == [*line, who, *truth]


def leaking(rows, q):
    """Whether any weights cancel the pads of these cells and leave a stripe."""
    terms = [{symbol: c for c, symbol in parse_cell(cell)} for row in rows for cell in row]
    symbols = list({symbol for cell in terms for symbol in cell})
    sums = (
        np.array(list(product(range(q), repeat=len(terms)))) @ [[cell.get(s, 0) for s in symbols] for cell in terms] % q
    )
    is_pad = np.array([symbol.is_pad for symbol in symbols])
    return (~sums[:, is_pad].any(axis=1) & sums[:, ~is_pad].any(axis=1)).any()


def test_only_the_nodes_of_the_key_learn_the_file():
    standard = [problem_set(Student(str(i)), "seed").problems[3] for i in range(8)]
    for problem in standard + variants(leaks.find_the_leak) + variants(leaks.guilty_pair):
        facts = problem.parts[0].facts
        groups = combinations(range(1, len(facts["rows"]) + 1), len(facts["nodes"]))
        guilty = [list(group) for group in groups if leaking([facts["rows"][j - 1] for j in group], facts["modulo"])]
        assert guilty == [facts["nodes"]]


def test_the_weights_of_a_leak_show_the_file_in_the_vectors():
    for problem in variants(leaks.use_the_leak):
        *weights, wanted = map(int, keys(problem))
        queries = np.array([cell.split(",") for cell in cells(problem.question)[2::3]], int)
        assert np.flatnonzero(weights @ queries % 11).tolist() == [wanted - 1]


def test_just_one_triple_is_fatal():
    for problem in variants(leaks.fatal_triple, 4):
        table, code = "\n".join(cells(problem.question)), rp.Code.replication(5, 11)
        fatal = [
            three for three in combinations(range(1, 6), 3) if not rp.audit(table, code, {1, 2, 3, 4, 5} - set(three))
        ]
        assert [", ".join(map(str, three)) for three in fatal] == keys(problem)


@pytest.mark.parametrize("make", [plans.one_silent, plans.two_silent, plans.three_blocks, plans.table_ii])
def test_a_layer_2_of_full_marks_meets_the_papers_bound(make):
    for problem in variants(make, 3):
        facts = problem.parts[0].facts
        k, live = len(facts["generator"]), len(facts["generator"][0]) - len(facts["silent_from"])
        assert Fraction(facts["most"], k * facts["alpha"]) == Fraction(live, live - k)


def test_costs_by_counting():
    for problem in variants(costs.buying_nodes):
        k, above, below, silent = stated(problem)
        assert keys(problem) == [str(next(n for n in count(k + 1) if n * below <= above * (n - k)) + silent)]
    for problem in variants(costs.patterns):
        most, n, racked = stated(problem)
        sets = [nodes for size in range(most + 1) for nodes in combinations(range(n), size)]
        assert keys(problem) == [str(len(sets)), str(sum(min(nodes, default=n) < racked for nodes in sets))]


def test_costs_by_running():
    for problem in variants(costs.modest_alpha, 3):
        n, k, alpha = stated(problem)
        report = rp.audit(rp.RobustPIR(rp.Code.reed_solomon(n, k), nu=0, alpha=alpha))
        assert keys(problem)[:3] == [str(report.table.d), str(report.download), str(report.cpop)]
    for problem in variants(costs.traffic, 2):
        files, size, *_ = stated(problem)
        scheme = rp.RobustPIR(rp.Code.reed_solomon(5, 2), nu=2)
        store = scheme.encode([bytes(size)] * files)
        run = scheme.retrieve(store, 1, down={4})
        assert keys(problem) == [str(store.shards[1].size), str(run.upload), str(run.download)]


def test_codewords_by_trying_every_stripe():
    stripes = list(product(range(11), repeat=2))
    for problem in variants(decoding.encode):
        _, a, b = stated(problem)
        assert keys(problem) == [str(value(store, a, b)) for store in cells(problem.question)[1:]]
    for problem in variants(decoding.erasures):
        stores, found = cells(problem.question), []
        for i, x, j, y in np.reshape(stated(problem)[1:], (2, 4)):
            found += [s for s in stripes if (value(stores[i], *s), value(stores[j], *s)) == (x, y)]
        assert keys(problem) == [str(symbol) for stripe in found for symbol in stripe]
    for problem in variants(decoding.weak_code):
        stores, (nodes, a, b) = cells(problem.question), keys(problem)
        zeros = {s: [j for j in range(1, 7) if value(stores[j], *s) == 0] for s in stripes[1:]}
        assert {str(pair) for pair in zeros.values() if len(pair) > 1} == {f"[{nodes}]"} == {str(zeros[int(a), int(b)])}


def test_answers_by_dot_products():
    for problem in variants(vectors.queries_in_numbers):
        numbers = stated(problem)
        shard, wanted, pad = np.array(numbers[1:7]), numbers[-7], np.array(numbers[-6:])
        unit = np.zeros((3, 2), int)
        unit[wanted - 1, int("e₂" in problem.parts[0].prompt)] = 1
        query = pad + unit.ravel()
        assert keys(problem) == [str(x % 11) for x in (*query, pad @ shard, query @ shard)]
    for problem in variants(decoding.under_two_pads):
        known = dict(zip(("u", "v", "e1", "e2"), map(int, keys(problem)), strict=True))
        for cell, answer in (shown.split("→") for shown in cells(problem.question)):
            assert sum(c * known[str(symbol)] for c, symbol in parse_cell(cell)) % 11 == int(answer)


def test_only_all_three_colluders_learn_the_file():
    for problem in variants(leaks.one_too_many):
        rows = [[cell] for cell in cells(problem.question)]
        assert leaking(rows, 11)
        assert not any(leaking(pair, 11) for pair in combinations(rows, 2))


def test_an_eligible_node_is_a_live_one_that_was_not_sent_the_pad_alone():
    for problem in variants(plans.who_can_give_a_pad):
        silent, table = stated(problem)[3], np.reshape(cells(problem.question), (9, 2))
        for column, key in zip(table.T, keys(problem), strict=True):
            assert "+" not in column[silent - 1]
            assert key == ", ".join(str(j) for j, cell in enumerate(column, 1) if "+" in cell)


def test_a_planner_by_hand_is_that_of_the_lesson():
    notebook = json.loads((Path(__file__).parents[2] / "notebooks" / "09_your_own_scheme.ipynb").read_bytes())
    lesson = {"rp": rp, "code": rp.Code.reed_solomon(9, 3)}
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            functions = [node for node in ast.parse("".join(cell["source"])).body if isinstance(node, ast.FunctionDef)]
            exec(compile(ast.Module(functions, []), "lesson", "exec"), lesson)
    for problem in variants(plans.forgetful_planner):
        table = rp.QueryTable([cell] for cell in cells(problem.question))
        so_far = Progress.start(9).after(table, set(range(1, 10)) - set(stated(problem)[3:7]))
        asked = [
            str(node)
            for step in ("in_groups", "remembering")
            for subquery in lesson[step](so_far)
            for node, cell in subquery.items()
            if len(cell) > 1
        ]
        assert keys(problem) == asked
        assert asked[:4] != asked[4:]


@pytest.mark.parametrize(
    "make",
    [
        *(plans.finish_layer_1, plans.one_silent, plans.two_silent, plans.three_blocks),
        *(plans.table_ii, plans.late_failure, plans.weak_pairs, plans.weak_triples),
    ],
)
def test_the_key_of_a_plan_is_private_and_decodes_by_galois(make):
    gf = galois.GF(11, compile="python-calculate")

    def rank(rows):
        return np.linalg.matrix_rank(gf(np.array(rows) % 11))

    for problem in variants(make, 2):
        part = problem.parts[0]
        generator, alpha = np.array(part.facts["generator"]), part.facts["alpha"]
        layers = enumerate(part.facts["layers"], 1)
        sent = [(j, at, cell) for at, layer in layers for column in layer for j, cell in enumerate(column, 1) if cell]
        last = len(part.facts["layers"])
        sent += [(int(name.split(".")[0]), last, box.key) for name, box in part.boxes.items() if box.key]
        symbols = [f"u{s}" for s in range(1, 10)] + [f"e{s}" for s in range(1, alpha + 1)]
        views, equations = {}, []
        for node, layer, cell in sent:
            row = [int(symbol in cell.split("+")) for symbol in symbols]
            views.setdefault(node, []).append(row)
            if layer < part.facts["silent_from"].get(str(node), last + 1):
                equations.append(np.kron(row, generator[:, node - 1]))
        assert all(rank(view) == rank([row[:9] for row in view]) for view in views.values())
        k = len(generator)
        assert rank(equations) - rank([row[: 9 * k] for row in equations]) == k * alpha
        assert rank(equations) == len(equations) == part.facts["most"]  # no answer is spare


def test_sizes_by_search():
    for problem in variants(costs.layer_1_size):
        n, k = stated(problem)
        alpha, d = next((a, d) for a in count(1) for d in range(1, 100) if k * a == (n - k) * d)
        assert keys(problem) == [str(x) for x in (alpha, d, n * d, Fraction(n * d, k * alpha))]
    standard = [problem_set(Student(str(i)), "seed").problems[0] for i in range(4)]
    for problem in standard + variants(costs.equations_of_the_paper):
        n, k, *_ = stated(problem)
        lives = (n, n - 1, n - 2)
        alpha = next(a for a in count(1) if all(k * a % (live - k) == 0 for live in lives))
        subqueries = [k * alpha // (live - k) for live in lives]
        prices = [Fraction(live * d, k * alpha) for live, d in zip(lives, subqueries, strict=True)]
        assert keys(problem) == [str(x) for x in (alpha, *subqueries, *prices)]


def test_prices_by_the_papers_formulas():
    for problem in variants(costs.bill):
        size, n, k, i = stated(problem)
        price = Fraction(n - i, n - i - k)
        assert keys(problem) == [str(x) for x in (Fraction(n, n - k), price, size * price)]
    for problem in variants(costs.modest_alpha):
        n, k, _ = stated(problem)
        assert keys(problem)[3] == str(Fraction(n, n - k))
    for problem in variants(costs.collusion):
        n, k, t = stated(problem)
        assert keys(problem) == [str(Fraction(live, live - (k + t - 1))) for live in (n, n - 2)]
    for problem in variants(costs.liars):
        n, k, t, b, r = stated(problem)
        room = (n - r) - 2 * b - (k + t - 1)
        assert keys(problem) == [str(room), str(Fraction(n - r, room))]
    for problem in variants(costs.optimum):
        size, n, k, _ = stated(problem)
        rate = Fraction(k, n)
        two, three = ((1 - rate**m) / (1 - rate) for m in (2, 3))
        assert keys(problem) == [str(x) for x in (size * two, size * three, 1 / (1 - rate), two)]


def clock(layers, deadline):
    """When each layer ends, and who is cut, from how long each node keeps the client waiting in each layer."""
    cut, ends = set(), [0]
    for times in layers:
        asked = {node: time for node, time in times.items() if node not in cut}
        ends.append(ends[-1] + min(deadline, max(asked.values())))
        cut |= {node for node, time in asked.items() if time > deadline}
    return ends[1:], cut


def test_times_by_the_clock():
    for problem in variants(costs.deadline):
        shown = cells(problem.question)
        layers = [dict(enumerate(map(int, row), 1)) for row in (shown[1:9], shown[10:])]
        (_, end), cut = clock(layers, stated(problem)[2])
        assert keys(problem) == [", ".join(map(str, sorted(cut))), str(end), str(max(layers[0].values()) - end)]
    for problem in variants(costs.timeline):
        _, _, deadline, frozen, killed, _, noticed, *_ = stated(problem)
        times = dict(enumerate(map(int, cells(problem.question)[1:]), 1)) | {frozen: 10**6}
        (_, second, third), _ = clock([times, times | {killed: noticed}, times | {killed: 0}], deadline)
        (*_, if_frozen), _ = clock([times, times | {killed: 10**6}, times], deadline)
        assert keys(problem) == [str(second), str(third), str(if_frozen)]
