import hashlib

import openpyxl
import pytest

from robustpir.cli import main
from robustpir.formats.class_list import read_class_list

EXPORTS = {
    "Canvas": (
        "Student,ID,SIS User ID,SIS Login ID,Section,Test (7)\n,,,,,Muted\n    Points Possible,,,,,20.00\n"
        '"One, Pat",5,007,pone,A,17.25\n"Two, Sam",6,008,stwo,A,3.50\n"Student, Test",9,,f00,A,\n',
        ["One, Pat", "Two, Sam"],
    ),
    "Moodle": (
        '"First name";Surname;"ID number";Institution;"Email address";"Quiz (Real)"\n'
        "Pat;One;007;;p@example.org;17,25\nSam;Two;008;;s@example.org;-\n",
        ["Pat One", "Sam Two"],
    ),
    "Blackboard": (
        '"Last Name"\t"First Name"\t"Username"\t"Student ID"\t"Total [Total Pts: 20]"\n'
        '"One"\t"Pat"\t"pone"\t"007"\t"17.25"\n"Two"\t"Sam"\t"stwo"\t"008"\t""\n'
        '"Three_PreviewUser"\t"Lee"\t"lee_previewuser"\t""\t""\n',
        ["Pat One", "Sam Two"],
    ),
    "Brightspace": (
        "OrgDefinedId,Username,Last Name,First Name,Quiz Points Grade,End-of-Line Indicator\n"
        "#007,#pone,One,Pat,17.25,#\n#008,#stwo,Two,Sam,3.5,#\n",
        ["Pat One", "Sam Two"],
    ),
    "with a title": (
        "Autumn term\n\nStudent ID,Name,Mark\n007,Pat One,17.25\n008,Sam Two,3\n,Average,10\n",
        ["Pat One", "Sam Two"],
    ),
    "aligned": ("Name      ID    Mark\nPat One   007   17.25\nSam Two   008   3\n", ["Pat One", "Sam Two"]),
    "Markdown": ("|Name|ID|Mark|\n|---|:-:|--|\n|Pat One|007|17|\n|Sam Two|008|3|\n", ["Pat One", "Sam Two"]),
    "surnames": ("Name,Surname,ID,Mark\nPat,One,007,17\nSam,Two,008,3\n", ["Pat One", "Sam Two"]),
    "surnames twice": ("Name,Surname,ID\nPat One,One,007\nSam Two,Two,008\n", ["Pat One", "Sam Two"]),
    "statistics": (
        "Name,ID,Mark\nPat One,007,17\nSam Two,008\nClass average,,9\nMedian,,9\nStd Dev,,3\nBest,,9\n",
        ["Pat One", "Sam Two"],
    ),
    "namesakes": ("Name,ID,Mark\nPat One,007,17.25\nPat One,008,3\n", ["Pat One (007)", "Pat One (008)"]),
}


@pytest.fixture
def listed(tmp_path):
    def read(content, **choices):
        (tmp_path / "class").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_class_list(tmp_path / "class", **choices)

    return read


@pytest.fixture
def sets(tmp_path):
    def write(text, *options):
        folder = tmp_path / hashlib.sha256(repr((text, options)).encode()).hexdigest()
        (tmp_path / "class").write_text(text, encoding="utf-8")
        assert main(["problems", str(tmp_path / "class"), "--seed", "s", "--out", str(folder), *options]) == 0
        return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*.html")}

    return write


def names(class_list):
    return [student.name for student in class_list.students]


@pytest.mark.parametrize("system", EXPORTS)
def test_exports_give_names_and_ids_and_the_sets_of_a_plain_list(system, listed, sets, capsys):
    text, expected = EXPORTS[system]
    assert listed(text.encode("utf-16")).students == list(zip(expected, ["007", "008"], strict=True))
    assert sets(text) == sets("\n".join(expected))
    said = capsys.readouterr().out
    assert "every other column" in said
    assert "17" not in said.split("Wrote")[0]


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in [[None, "Week 2"], [], [None, "Full name", "Student number", "Mark"], [None, "Pat One", 1024.0, 9]]:
        book.active.append(row)
    book.create_sheet("Notes").append(["none"])
    book.save(tmp_path / "class.xlsx")
    with pytest.raises(ValueError, match="--sheet"):
        read_class_list(tmp_path / "class.xlsx")
    assert read_class_list(tmp_path / "class.xlsx", sheet="Sheet").students == [("Pat One", "1024")]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("One, Pat\n Two,  Sam;\nLee Three, Jr., III", ["One, Pat", "Two, Sam", "Lee Three, Jr., III"]),
        ("Pat One\t1024001\nSam Two\t1024002", ["Pat One 1024001", "Sam Two 1024002"]),
        ('"One, Pat"\n"Two, ""Sam"""\nLee "L" Three', ["One, Pat", 'Two, "Sam"', 'Lee "L" Three']),
        ("Name\nOne, Pat\nStudent 2", ["One, Pat", "Student 2"]),
        ("Student, One\nStudent, Two", ["Student, One", "Student, Two"]),
        ("one, pat\ntwo, sam", ["one, pat", "two, sam"]),
        ("One,Pat\nTwo,Sam", ["One,Pat", "Two,Sam"]),
        ("Pat  One\nSam Two, jr.\nMax\nMean", ["Pat One", "Sam Two, jr.", "Max", "Mean"]),
        ("Test Person 1\nTest Person 2", ["Test Person 1", "Test Person 2"]),
        ("Pat One\nLast, Sid\nNom, Kim", ["Pat One", "Last, Sid", "Nom, Kim"]),
    ],
)
def test_plain_lists(text, expected, listed):
    assert names(listed(text)) == expected


@pytest.mark.parametrize(
    ("text", "choices", "expected"),
    [
        ("Pat One,17\nSam Two,3.5", {"name_columns": ["1"]}, [("Pat One", None), ("Sam Two", None)]),
        ("Pat One;A-\nSam Two;B", {"whole_lines": True}, [("Pat One;A-", None), ("Sam Two;B", None)]),
        ("Nr,Imię,Nazwisko\n7,Pat,One", {"name_columns": ["imię", "3"], "id_column": "Nr"}, [("Pat One", "7")]),
        ("Kto,Ocena\nPat One,5\nSam Two,3", {"name_columns": ["1"]}, [("Pat One", None), ("Sam Two", None)]),
        ("Kuka,Arvosana\nPat One,hyvä", {"name_columns": ["1"]}, [("Pat One", None)]),
        ("Pat One, pass\nSam Two, fail", {"name_columns": ["1"]}, [("Pat One", None), ("Sam Two", None)]),
        ("Pat One,Merit\nSam Two,Fail", {"name_columns": ["1"]}, [("Pat One", None), ("Sam Two", None)]),
        ("Pat One   75\nSam Two   30", {"name_columns": ["1"]}, [("Pat One", None), ("Sam Two", None)]),
        ("Pat One 75", {"whole_lines": True}, [("Pat One 75", None)]),
        ("Pat,75\nSam\nLee", {"name_columns": ["1"]}, [("Pat", None), ("Sam", None), ("Lee", None)]),
        ("W, Pass\nX, Pass\nY, Fail\nZ, Pass", {"name_columns": ["1"]}, [(name, None) for name in "WXYZ"]),
        ("ID,Mark\n1024,5", {"id_column": "ID"}, [("1024", "1024")]),
    ],
)
def test_the_column_is_asked_for(text, choices, expected, listed):
    with pytest.raises(ValueError, match="--name-column"):
        listed(text)
    assert listed(text, **choices).students == expected


def test_a_student_without_an_id_is_kept_and_named(listed):
    class_list = listed("Name,ID\nPat One,7\nSam Two,")
    assert class_list.students == [("Pat One", "7"), ("Sam Two", None)]
    assert "no ID, such as “Sam Two”" in str(class_list)


def test_a_comma_in_a_name_cannot_shift_the_columns(listed):
    with pytest.raises(ValueError, match="line 2 has more cells"):
        listed("Name,ID\nOne, Pat,7")


@pytest.mark.parametrize("header", ["ID,Name,Mark\n1024,Pat One,9", "Name,ID,Mark\nPat One,1024,9"])
@pytest.mark.parametrize("mark", ["30", "fail"])
def test_a_short_row_cannot_shift_the_columns(header, mark, listed):
    with pytest.raises(ValueError, match="line 3 has fewer cells"):
        listed(f"{header}\nSam Two,{mark}")


def test_a_formula_without_a_value_matters_only_in_a_column_that_is_used(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Name", "ID", "Mark"], ["Pat One", 7, "=1+1"]]:
        book.active.append(row)
    book.save(tmp_path / "class.xlsx")
    assert read_class_list(tmp_path / "class.xlsx").students == [("Pat One", "7")]
    with pytest.raises(ValueError, match="C2 is a formula"):
        read_class_list(tmp_path / "class.xlsx", id_column="Mark")


def test_a_guessed_encoding_is_said_and_can_be_overridden(listed):
    polish = "Żaneta Łącka".encode("cp1250")
    assert "guessed to be Windows-1252" in str(listed(polish))
    chosen = listed(polish, encoding="cp1250")
    assert (names(chosen), chosen.guess) == (["Żaneta Łącka"], None)
    mixed = listed("Renée Öne\n".encode() + "Chloë Two".encode("cp1252"))
    assert names(mixed) == ["Renée Öne", "Chloë Two"]
    assert "line 2" in str(mixed)
    with pytest.raises(ValueError, match="no text encoding"):
        listed(polish, encoding="polish")


def test_file_names_keep_their_marks(sets):
    found = sorted(name.rpartition("-")[0] for name in sets("Rene\u0301e One\nसीता") if name.startswith("keys"))
    assert found == ["keys/Rene\u0301e-One", "keys/सीता"]
