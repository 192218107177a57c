"""Lessons 15 and 16 in a course: their problems, whose keys are checked by brute force or audits, and their copies."""

import json
import math
import re
from collections import Counter
from fractions import Fraction
from itertools import combinations, product

import numpy as np

import robustpir as rp
from robustpir.cli import main
from robustpir.course.problems import codes, problem_set, promises
from robustpir.formats.class_list import Student
from test_problems import FIXTURES, cells, keys, stated, variants


def coefficients(text, names):
    terms = {name: int(c or 1) for c, name in re.findall(f"([0-9]*)({'|'.join(names)})", text)}
    return [terms.get(name, 0) for name in names]


def test_a_seed_gives_the_saved_problems():
    problems = problem_set(Student("Pat One"), "S", [15, 16])
    assert problems.hand_in(problems.key()) == json.loads((FIXTURES / "key-lessons-15-16.json").read_bytes())


def test_one_pair_of_files_and_one_shared_row_fit_the_answers():
    for problem in variants(promises.other_file):
        shown, other = cells(problem.question), stated(problem)[-1]
        queries, answers = np.array([q.split(",") for q in shown[1::3]], int), list(map(int, shown[2::3]))
        fits = [x for x in product(range(11), repeat=3) if ((queries @ x[:2] + x[2]) % 11).tolist() == answers]
        expected = [
            *(str(v) for a, b, s in fits if s == 0 for v in (a, b)),
            *(str(s) for _, b, s in fits if b == other),
        ]
        assert keys(problem) == expected


def test_one_choice_of_weights_cancels_the_shared_rows():
    for problem in variants(promises.too_few_shared_rows):
        shown = cells(problem.question)
        noise, answers = (
            np.array([coefficients(cell, ["s₁", "s₂"]) for cell in shown[1::3]]),
            np.array(shown[2::3], int),
        )
        ((v, w),) = [pair for pair in product(range(11), repeat=2) if not ([*pair, 1] @ noise % 11).any()]
        assert keys(problem) == [str(x) for x in (v, w, [v, w, 1] @ answers % 11)]


def test_bits_and_guesses_by_listing_the_cases():
    for problem in variants(promises.bits_and_guesses):
        files, names, narrows, left = stated(problem)[:4]
        joint = Counter()
        for file in range(files):
            joint.update({(file, f"{file}!"): names, (file, file // left): narrows, (file, "?"): 100 - names - narrows})
        views, best = Counter(), Counter()
        for (_, view), count in joint.items():
            views[view] += count
            best[view] = max(best[view], count)
        bits = sum(count * math.log2(files * count / views[view]) for (_, view), count in joint.items()) / joint.total()
        assert math.isclose(Fraction(keys(problem)[0]), bits)
        assert Fraction(keys(problem)[1]) == Fraction(best.total(), joint.total())


def test_the_bottleneck_is_the_planners():
    for problem in variants(codes.bottleneck):
        columns = [coefficients(cell, "ab") for cell in cells(problem.question)[1:]]
        scheme = rp.AnyCodePIR(rp.Code(np.array(columns).T, 11), nu=0)
        nodes, sigma, cpop = keys(problem)
        assert nodes == ", ".join(map(str, sorted(scheme.bottleneck().nodes)))
        assert Fraction(cpop) == rp.audit(scheme).cpop == Fraction(sigma) / (Fraction(sigma) - 1)


def test_fatal_patterns_by_listing_them():
    for problem in variants(codes.fatal_patterns, 3):
        _, _, _, n, size = stated(problem)[:5]
        sides = [{*range(start, start + size + 1), n - 2, n - 1} for start in (0, size + 1)]
        fatal = {four for side in sides for four in combinations(sorted(side), 4)}
        doomed = {three for four in fatal for three in combinations(four, 3)}
        assert keys(problem) == [str(len(fatal)), str(math.comb(n, 3) - len(doomed))]


def test_just_one_rack_stops_a_private_retrieval():
    scheme = rp.AnyCodePIR(rp.Code.lrc(12, 2, 2))
    for problem in variants(codes.weak_rack):
        racks = cells(problem.question)[1::2]
        fatal = [rack for rack in racks if scheme.cpop_if_known(set(map(int, rack.split(",")))) is None]
        assert fatal == [keys(problem)[0].replace(" ", "")]


def test_a_folder_of_earlier_lessons_gets_the_new_ones_and_keeps_every_edit(tmp_path, capsys):
    assert main(["lab", str(tmp_path), "--copy-only"]) == 0
    new = {path: path.read_bytes() for path in tmp_path.glob("1[56]_*.ipynb")}
    assert len(new) == 2
    for path in new:
        path.unlink()
    edited = tmp_path / "14_capacity.ipynb"
    mine = edited.read_bytes().replace(b"answer = ...", b"answer = 2")
    edited.write_bytes(mine)
    assert main(["lab", str(tmp_path), "--copy-only"]) == 0
    assert {path: path.read_bytes() for path in new} == new
    assert edited.read_bytes() == mine
    assert "Kept your 14_capacity.ipynb" in capsys.readouterr().out
