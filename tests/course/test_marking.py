import csv
import io
import json
import shutil
import zipfile
from fractions import Fraction
from itertools import product
from pathlib import Path
from statistics import mean

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import robustpir as rp
from robustpir.cli import main
from robustpir.course.marking.boxes import Box, number_in
from robustpir.course.marking.handins import HandIn, Rejected, find_hand_ins
from robustpir.course.marking.rules import score
from robustpir.course.problems import problem_set
from robustpir.course.problems.parts import bits, which_nodes
from robustpir.formats.class_list import Student

FIXTURES = Path(__file__).parents[1] / "fixtures"
CLASS = 'Name,ID\nPat One,007\nSam Two,008\nRenée Three,0090001\n"=1+1;=2 <script>",@10\n'
# Nodes 1 and 2 are silent. They lose e1 twice, and u1 and u2, which node 5 alone has then given.
PAT = dict(problem_set(Student("Pat One"), "S").parts())
LAYER_2 = ["v+e1 w x+u1 y", "v w+e1 x y+u2", "v w x y"]


def zipped(files, compression=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", compression) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def earned(label, *typed):
    return score(label, PAT[label], dict(zip((f"{label}.{name}" for name in PAT[label].boxes), typed, strict=True)))


def planned(rows):
    return score(
        "2a", PAT["2a"], {f"2a.{j}.{s}": c for j, row in enumerate(rows, 3) for s, c in enumerate(row.split(), 3)}
    )


@pytest.fixture(scope="module")
def sets(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sets")
    (folder / "class.csv").write_text(CLASS, encoding="utf-8")
    assert main(["problems", str(folder / "class.csv"), "--seed", "S", "--out", str(folder)]) == 0
    return folder


@pytest.fixture
def key(sets):
    def text(start, **changes):
        return json.dumps(json.loads(next(sets.glob(f"keys/{start}*.json")).read_bytes()) | changes)

    return text


def grades(source, sets, path):
    assert main(["mark", str(source), "--sets", str(sets), "--csv", str(path)]) == 0
    with path.open(encoding="utf-8", newline="") as file:
        return {row["student"]: row for row in csv.DictReader(file)}


@pytest.fixture
def mark(sets, tmp_path):
    def run(files):
        for name, content in files.items():
            (tmp_path / "in" / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / "in" / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return grades(tmp_path / "in", sets, tmp_path / "grades.csv")

    return run


def test_a_class_of_80(tmp_path):
    (tmp_path / "class.txt").write_text("\n".join(f"Student {i}" for i in range(80)), encoding="utf-8")
    assert main(["problems", str(tmp_path / "class.txt"), "--seed", "S", "--out", str(tmp_path)]) == 0
    keys = [json.loads(path.read_bytes()) for path in sorted(tmp_path.glob("keys/*.json"))]

    def shares(answers):
        files = {f"{i}.json": json.dumps(key | {"answers": answers(i)}) for i, key in enumerate(keys)}
        (tmp_path / "in.zip").write_bytes(zipped(files))
        rows = grades(tmp_path / "in.zip", tmp_path, tmp_path / "grades.csv").values()
        assert "missing" not in {row["status"] for row in rows}
        return [int(row["total"]) / int(row["out_of"]) for row in rows]

    assert shares(lambda i: keys[i]["answers"]) == [1] * 80
    assert shares(lambda i: dict.fromkeys(keys[i]["answers"], "")) == [0] * 80
    copied = shares(lambda i: keys[i - 1]["answers"])
    assert mean(copied) < 1 / 9
    assert sum(share >= 1 / 3 for share in copied) <= 4  # the standard problem 2 has only ten variants


@pytest.mark.parametrize(
    ("rows", "marks", "remark"),
    [
        (LAYER_2, 6, "at cPoP 3"),
        (["U₇−2e₁ 3w+0e2 x-u_1 y", "u7 3w+8e1 x y+u2+u1", "u07 3*w x y"], 6, "Right"),
        (["- v+e1 w x+u1 y", "- v w+e1 x y+u2", "z-z v w x y"], 6, "Right"),
        ([LAYER_2[0] + " z", *LAYER_2[1:]], 3, "19 cells are answered in all, and 18 are enough"),
        (["a+e1 b c+e2 d f+e3 g", "a b+e1 c d+e2 f g+e3", "a b c d f g"], 3, "downloads too much"),
        (["v+e1 w+e1 x+u1 y", "v w x y+u2", "v w x y"], 2, "stripe 1 is short of 1 equation"),
        (["v+e1 w+e1 x+u1 y z", "v w x y+u2", "v w x y"], 0, "also downloads too much"),
        (["v+e1 w", "v w+e1", "v w"], 0, "the file is 2 equations short"),
        (["∅ v+e1 w x+u1 y", "ø v w+e1 x y+u2", "∅ v w x y"], 6, "Right"),
        (["v+e1 w x+u1 y", "v w+e1 x y+u2", "v w x e1"], 0, "not private: at node 5: subquery 6 = e1"),
        (["u1 u2", "u1+e1 u2+e1", "u1 u2"], 0, "not private"),
        (["v+e4", "v", "v"], 0, "the last stripe is e3"),
        (["__import__('os')"], 0, "cannot be read"),
        (["- -"], 0, "does not decode"),
    ],
)
def test_a_layer_2_is_marked_by_the_rubric(rows, marks, remark):
    assert planned(rows).marks == marks
    assert remark in planned(rows).remark


def test_exactly_the_valid_placements_earn_full_marks():
    for nodes in product((3, 4, 5), repeat=4):
        parts = list(zip("vwxy", ("e1", "e1", "u1", "u2"), nodes, strict=True))
        rows = [" ".join(f"{pad}+{part}" if j == node else pad for pad, part, node in parts) for j in (3, 4, 5)]
        assert (planned(rows).marks == 6) == (nodes[0] != nodes[1] and 5 not in nodes[2:])


def test_a_token_effort_is_no_near_miss():
    label, part = list(problem_set(Student("Pat One"), "S", [8]).parts())[-1]
    assert score(label, part, {f"{label}.{next(iter(part.boxes))}": "u9"}).marks == 0


def test_exactly_the_multiples_of_a_leak_earn_full_marks():
    # Node 2 gets u1, u2+e1 and 4u2+2u1.
    for a, b, c in product(range(7), repeat=3):
        shows = (a + 2 * c) % 7 == 0 == (b + 4 * c) % 7 and b != 0
        assert earned("4a", "node 2", str(a - 7), str(b), str(c)).marks == (5 if shows else 1)
    assert [earned("4a", node, "1", "2", "3").marks for node in ("1", "1, 2", "9", "0", "")] == [0] * 5
    assert "You rightly name node 2. Your weights give u1+2e1" in earned("4a", "2", "2", "2", "3").remark


def test_numbers_in_their_usual_forms():
    assert earned("1c", "1.38", "20 / 14", "1.5").marks == earned("1c", "1.375", "1.43", "3⁄2").marks == 2
    assert earned("1c", "1.4", "10/7", "3/2").marks == earned("1c", "69/50", "10/7", "3/2").marks == 0
    assert earned("1a", "56.001").marks == earned("1a", "5 6").marks == earned("1a", "56/0").marks == 0
    assert earned("3a", "−3", "11").marks == 3
    assert "would be 5, but it is 4" in earned("3a", "4", "5").remark
    assert "Left empty: b" in earned("3a", "4", " ").remark


@settings(derandomize=True, max_examples=15, deadline=None)
@given(st.data())
def test_all_that_a_box_accepts_can_be_marked(data):
    for label in ("1a", "1c", "2a", "3a", "4a"):
        boxes = list(PAT[label].boxes.items())[:4]
        typed = {f"{label}.{n}": data.draw(st.from_regex(box.form.pattern, fullmatch=True))[:200] for n, box in boxes}
        assert 0 <= score(label, PAT[label], typed).marks <= PAT[label].marks


@pytest.mark.parametrize(
    ("kind", "typed", "meant"),
    [
        ("number", "1½", "3/2"),
        ("number", "1 ⅔", "5/3"),
        ("number", "-3 5/7", "-26/7"),
        ("count", "216 ms", "216"),
        ("count", "368MB", "368"),
        ("count", "146\u202f160 bytes", "146160"),
        ("count", "1,002,137", "1002137"),
        ("count", "3536/8", "442"),
        ("count", "File 5.", "5"),
        ("number", "1.5. ", "3/2"),
        ("whole", "-3,", "-3"),
    ],
)
def test_a_number_means_what_its_writer_meant(kind, typed, meant):
    assert number_in(Box("", kind, "").read(typed)) == Fraction(meant)


@pytest.mark.parametrize(("kind", "typed"), [("number", "1,375"), ("count", "1,5"), ("count", "2 s"), ("whole", "1½")])
def test_a_number_that_could_be_misread_is_refused(kind, typed):
    with pytest.raises(ValueError, match="cannot be read"):
        Box("", kind, "").read(typed)


@pytest.mark.parametrize("typed", ["Nodes 2, 3, 5.", "node 2, node 3 and node 5", "[5, 3, 2]", "2, 3 & 5", "2,3,5,"])
def test_nodes_in_their_usual_forms(typed):
    assert score("1a", which_nodes("", 1, [2, 3, 5], ""), {"1a.1": typed}).marks == 1
    assert score("1a", which_nodes("", 1, [2, 3], ""), {"1a.1": typed}).marks == 0


@pytest.mark.parametrize("nothing", ["0", "None", "nothing.", "empty", "∅"])
def test_a_cell_that_says_nothing_is_not_sent(nothing):
    label, part = list(problem_set(Student("Pat One"), "S", [4]).parts())[-1]
    typed = {f"{label}.{name}": box.key or nothing for name, box in part.boxes.items()}
    assert nothing in typed.values()
    assert score(label, part, typed).marks == 6


def test_a_blank_hand_in_is_pointed_out(mark, key):
    row = mark({"pat.json": key("Pat", answers={"1a.1": " "})})["Pat One"]
    assert (row["total"], row["status"]) == ("0", "check")
    assert "every box is empty" in row["notes"]


@pytest.mark.parametrize(("seed", "is_short"), [("week4", True), ("plum ladder orbit violin fog", False)])
def test_a_short_seed_is_pointed_out(seed, is_short, tmp_path, capsys):
    (tmp_path / "class.txt").write_text("Pat One\n", encoding="utf-8")
    assert main(["problems", str(tmp_path / "class.txt"), "--seed", seed, "--out", str(tmp_path / "sets")]) == 0
    assert ("The seed is short" in capsys.readouterr().out) == is_short


def test_a_wrong_answer_is_told_where_it_is_wrong():
    assert "1.42 is close, but not right to two decimals" in earned("1c", "11/8", "1.42", "3/2").remark
    in_bits, in_nodes = bits("", 1, [0, 1, 1, 0], ""), which_nodes("", 1, [2, 3, 5], "")
    assert "wrong at bits 1 and 3," in score("1a", in_bits, {"1a.1": "11 00"}).remark
    assert score("1a", in_nodes, {"1a.1": "4, 2"}).remark == (
        "The list should not have node 4. The list lacks nodes 3 and 5."
    )


def test_bits_are_counted():
    box = Box("query", "bits", "0110", 4)
    assert box.read("01 10") == "01 10"
    with pytest.raises(ValueError, match="4 bits"):
        box.read("110")


def test_downloads_as_course_systems_give_them(mark, key, capsys):
    moodle = {
        "Pat One_31_assignsubmission_file_/work.zip": zipped({"a/b.json.txt": key("Pat").encode("utf-16")}),
        "__MACOSX/Pat One_31_assignsubmission_file_/._work.zip": b"\0\5\x16\7",
        "Pat One_31_assignsubmission_file_/": "",
    }
    renee = json.dumps(json.loads(key("Ren")), ensure_ascii=False, indent=2).replace("\n", "\r\n")
    rows = mark(
        {
            "moodle.zip": zipped(moodle),
            "canvas/twosam_LATE_12_345_hand-in (1)": key("Sam", version=1.0).encode("utf-8-sig"),
            "Week 4_rthree_attempt_2026-10-01-09-00-00_x.json": renee.encode("mac-roman"),
            "Week 4_rthree_attempt_2026-10-01-09-00-00.txt": "Name: Renée Three (rthree)\r\nAssignment: Week 4\r\n",
            "bare.json": key("1-1", sheet=None, format=None, version=1.0),
            ".DS_Store": b"\0\0\0\1Bud1",
        }
    )
    assert [(row["total"], row["status"]) for row in rows.values()] == [("25", "marked")] * 4
    assert [row["id"] for row in rows.values()] == ["'@10", "007", "0090001", "008"]
    assert "'=1+1;'=2 <script>" in rows
    assert "Not marked" not in capsys.readouterr().out


@pytest.mark.parametrize("student", ["Renée Three", "THREE, Renee", "Rene\u0301e  Three", "0090001"])
def test_a_hand_in_needs_only_a_student_and_answers(student, mark):
    answers = {"1a.1": 10**50, "1b.1": None, "1c.1": [1], "3a.1": "\ud800", "9z": "1"}
    row = mark({"x": json.dumps({"student": student, "answers": answers})})["Renée Three"]
    assert (row["total"], row["status"]) == ("0", "check")
    assert "cannot be read in 1a, 1c, 3a" in row["notes"]
    assert "9z" in row["notes"]


def test_each_bad_file_is_named_and_the_rest_are_marked(mark, key, sets, capsys):
    damaged = bytearray(zipped({"x.json": key("Sam")}))
    damaged[60] ^= 255
    bad = {
        "cut.json": (key("Sam")[:200], "damaged at line 1"),
        "empty.json": ("", "empty"),
        "twosam_1_2_sheet.html": (next(sets.glob("sheets/Sam*")).read_bytes(), "the sheet itself"),
        "scan.json": (b"%PDF-1.7" + bytes(2**21), "a PDF"),
        "essay.docx": (zipped({"[Content_Types].xml": ""}), "office document"),
        "week3.json": (key("Sam", sheet="0123456789ab"), "another problem set"),
        "stranger.json": (key("Sam", student="Kim Four"), "not one student of this class"),
        "future.json": (key("Sam", version=2), "update robustpir"),
        "scenario.json": ((FIXTURES / "scenario-v1.json").read_bytes(), "not a hand-in"),
        "deep.json": ('{"a":' * 100_000, "not a hand-in"),
        "large.json": (key("Sam") + " " * 2**20, "limits.HAND_IN_BYTES"),
        "run.py": ("raise SystemExit", "not a hand-in"),
        "cut.zip": (zipped({"x.json": key("Sam")})[:100], "damaged"),
        "flipped.zip": (bytes(damaged), "cannot be unpacked"),
        "bzip.zip": (zipped({"x.json": key("Sam")}, zipfile.ZIP_BZIP2), "unpack it yourself"),
    }
    rows = mark({"good.json": key("Pat")} | {name: content for name, (content, _) in bad.items()})
    said = capsys.readouterr().out.splitlines()
    for name, (_, why) in bad.items():
        assert any(line.startswith(f"Not marked: {name}") and why in line for line in said), name
    assert [row["status"] for row in rows.values()] == ["missing", "marked", "missing", "unreadable"]
    assert [row["total"] for row in rows.values()] == ["0", "25", "0", "0"]
    assert any(line.startswith("Missing") and "Renée Three" in line for line in said)


def test_a_wrong_decoding_is_shown_every_step(mark, key, tmp_path):
    mark({"a": key("Pat", answers=json.loads(key("Pat"))["answers"] | {"3a.1": "0"}), "b": key("Sam")})
    pat, sam = (next(tmp_path.rglob(f"{name}*.html")).read_text(encoding="utf-8") for name in ("Pat", "Sam"))
    assert "Find the interference of u₃" in pat
    assert "Every step" not in sam


def test_the_one_saved_last_counts(mark, key):
    early, late = key("Pat", saved="2026-10-01T10:00:00+02:00"), key("Pat", saved="2026-10-01T09:00:00Z", answers={})
    row = mark({"a.json": late, "b.json": early, "c.json": key("Pat", saved="?")})["Pat One"]
    assert (row["total"], row["status"], row["file"]) == ("0", "check", "a.json")
    assert "different answers" in row["notes"]


def test_a_classmate_cannot_displace_or_borrow_a_hand_in(mark, key):
    rows = mark(
        {
            "Pat One_1_assignsubmission_file_/a.json": key("Pat", saved="2026-10-01T09:00:00Z"),
            "Sam Two_2_assignsubmission_file_/Pat-One.json": key("Pat", saved="2027-01-01T09:00:00Z", answers={}),
            "threerenee_3_4_a.json": key("Pat", student="renee three"),
        }
    )
    assert rows["Pat One"]["total"] == "25"
    assert rows["Sam Two"]["status"] == "missing"
    assert "is Pat One's hand-in" in rows["Sam Two"]["notes"]
    assert "saved from Pat One's sheet" in rows["Renée Three"]["notes"]
    assert int(rows["Renée Three"]["total"]) < 25 / 3


def test_a_bomb_spoils_only_itself_and_paths_lead_nowhere(key, tmp_path, monkeypatch):
    monkeypatch.setattr(rp.limits, "HAND_IN_ZIP_BYTES", 2**25)
    bomb = zipped({str(i): bytes(2**21) for i in range(4)})
    for _ in range(4):
        bomb = zipped({f"{i}.zip": bomb for i in range(30)})
    files = {
        "bomb.zip": bomb,
        "many.zip": zipped(dict.fromkeys(map(str, range(3000)), "")),
        "../../\x1bout": key("Pat"),
    }
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "all.zip").write_bytes(zipped(files))
    (tmp_path / "in" / "loop").symlink_to(tmp_path)
    found = list(find_hand_ins(tmp_path / "in"))
    assert [file.file for file in found if isinstance(file, HandIn)] == ["all.zip/../../?out"]
    stopped = {file.file for file in found if isinstance(file, Rejected) and "too much" in file.why}
    assert stopped == {"all.zip/bomb.zip", "all.zip/many.zip"}
    assert len(found) == 4
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in"]


def test_keys_among_the_hand_ins_are_not_marked(sets, tmp_path):
    shutil.copytree(sets, tmp_path / "sets")
    assert {row["status"] for row in grades(tmp_path, tmp_path / "sets", tmp_path / "g.csv").values()} == {"missing"}
    assert {row["total"] for row in grades(sets / "keys", sets, tmp_path / "g.csv").values()} == {"25"}


def test_feedback_has_the_counterexample_and_the_summary_the_hardest_part(mark, key, tmp_path, capsys):
    answers = json.loads(key("Pat"))["answers"] | {"2a.5.6": "e1", "1a.1": "<img src=x>"}
    mark({"<i>.json": key("Pat", answers=answers), "sam.json": key("Sam"), "<u>.txt": "?"})
    pages = {path.name: path.read_text(encoding="utf-8") for path in tmp_path.rglob("*.html")}
    assert "18 of 25" in pages["Pat-One-02bc02.html"]
    assert "at node 5: subquery 6 = e1" in pages["Pat-One-02bc02.html"]
    assert "Sam" not in pages["Pat-One-02bc02.html"]
    assert pages["summary.html"].index("2a (Planning)") < pages["summary.html"].index("1b (Stripes and costs)")
    assert "2a (Planning), 50%" in capsys.readouterr().out
    assert not any(tag in page for page in pages.values() for tag in ("<img", "<script", "<i>", "<u>"))


@pytest.mark.parametrize("edited", ["grades.csv", "grades-report/feedback/Pat-One-02bc02.html"])
def test_marking_again_replaces_its_own_files_but_not_an_edited_one(edited, mark, key, sets, tmp_path, capsys):
    mark({"a.json": key("Pat")})
    assert mark({"b.json": key("Sam")})["Sam Two"]["total"] == "25"
    (tmp_path / edited).write_text("my own words", encoding="utf-8")
    before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    again = ["mark", str(tmp_path / "in" / "a.json"), "--sets", str(sets), "--csv", str(tmp_path / "grades.csv")]
    assert main(again) == 2
    assert "has been edited" in capsys.readouterr().err
    assert all(path.read_bytes() == content for path, content in before.items())
    assert main([*again, "--force"]) == 0
    assert "Pat One" in (tmp_path / edited).read_text(encoding="utf-8")


def test_saved_sets_and_hand_ins_of_version_1_are_marked(tmp_path):
    row = grades(FIXTURES / "hand-in-v1.json", FIXTURES / "sets-v1", tmp_path / "grades.csv")["Pat One"]
    # It is the key, but for a wrong 1a (2 marks) and a cell too many in 11a (3 marks).
    assert (row["id"], int(row["out_of"]) - int(row["total"]), row["problem_11"]) == ("007", 5, "3")


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("other.txt", "", "holds no problem sets"),
        ("sheets/a.html", "", "same class list, seed and lessons"),
        ("marking/a.json", "{", "damaged"),
        ("marking/a.json", '{"format": "robustpir problem set", "version": 2}', "update robustpir"),
    ],
)
def test_sets_that_cannot_be_used(name, content, message, tmp_path, capsys):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text(content, encoding="utf-8")
    assert main(["mark", str(tmp_path), "--sets", str(tmp_path), "--csv", str(tmp_path / "grades.csv")]) == 2
    assert message in capsys.readouterr().err
