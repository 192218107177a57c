import json
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import robustpir as rp
from robustpir.cli import main
from robustpir.formats.scheme_file import KEYS, SchemeFileError, scheme_text

FIXTURES = Path(__file__).parents[1] / "fixtures"
REPLICAS = rp.Code.replication
GOOD = '''# two replicas
field = 3
generator = [[1, 1]]
stripes = 4
files = "ab"
hide = "permute"
order = "shuffled"
table = """
b1 | a1 | a2+b2
b2 | a3 | a4+b1
"""
'''
DRAWN = '''field = 2
generator = [[1, 1]]
files = "ab"

[[tables]]
chance = 0.9
table = "- \\n a1"

[[tables]]
chance = "1/10"
table = """
a1+b1
b1
"""
'''


def test_version_1_opens_whole():
    scheme = rp.load_scheme(FIXTURES / "scheme-v1.toml")
    assert (scheme.name, int(scheme.code.field.irreducible_poly), scheme.alpha) == ("Résumé <b>", 10, 2)
    assert (scheme.secret.files, scheme.secret.hide, scheme.secret.order) == ("xy", "mix", "shuffled")
    report = rp.audit(scheme)
    assert scheme.coalitions == ({1}, {3})
    assert (report.decodable, report.cpop) == (True, (Fraction(5, 3) + 2) / 2)
    store = scheme.encode([b"first", b"second"])
    assert {scheme.retrieve(store, 2, seed=seed).file for seed in range(9)} == {b"second"}


def test_a_version_2_scenario_opens_with_the_numbers_that_it_was_saved_with():
    saved = json.loads((FIXTURES / "scenario-v2-traffic.json").read_bytes())
    for name, traffic in saved.items():
        run = rp.Scenario.load(FIXTURES / name).run()
        assert run.file == b"version two"
        assert [[run.queries[j].tolist(), run.responses[j].tolist()] for j in run.queries] == traffic


@pytest.mark.parametrize(
    "scheme",
    [
        rp.parse_scheme(GOOD),
        rp.parse_scheme(DRAWN, name='a "draw"\\ 🧑\u200d🔬'),
        rp.load_scheme(FIXTURES / "scheme-v1.toml"),
        rp.BanawanUlukusPIR(rp.Code.reed_solomon(3, 2)),
        rp.StaircasePIR(REPLICAS(4), nu=1, t=2),
        rp.WeakPIR(REPLICAS(3), 0.5),
        rp.TableScheme("u | v \n u+e1 | v+e2", REPLICAS(2), narrow=True),
        rp.TableScheme(rp.SymmetricPIR(REPLICAS(3), 1).table({1}), REPLICAS(3)),
    ],
    ids=repr,
)
def test_a_scheme_is_the_same_after_a_file_and_after_a_scenario(scheme, tmp_path):
    scenario = rp.Scenario(scheme, [b"one", b"two"], wanted=2, down={1} if scheme.nu else ())
    from_file = rp.load_scheme(rp.save_scheme(scheme, tmp_path / f"{type(scheme).__name__}.toml"))
    from_scenario = rp.Scenario.from_json(scenario.to_json()).scheme
    before = scenario.run()
    for again in (from_file, from_scenario):
        after = rp.Scenario(again, scenario.files, 2, scenario.down, seed=scenario.seed).run()
        assert (after.queries, after.responses, after.file) == (before.queries, before.responses, b"two")
        assert (repr(again), rp.audit(again).verdicts()) == (repr(scheme), rp.audit(scheme).verdicts())
    assert json.loads(scenario.to_json())["version"] == 2


@pytest.mark.parametrize(
    "saved",
    [
        GOOD.encode("utf-8-sig"),
        GOOD.encode("utf-16"),
        GOOD.replace('"ab"', '"AB"').replace("a1", "A1").replace("field = 3", 'field = "GF(3)"\nname = ""').encode(),
        GOOD.replace("\n", "\r\n").encode(),
        GOOD.replace("\n", "\r").encode(),
        GOOD.replace("two", "zwei Größen").encode("cp1252"),
        GOOD.replace('"ab"', "“ab”").replace(" = ", "\u00a0= ").encode(),
        f"```toml\n{GOOD}```\n".encode(),
        GOOD.replace("[[1, 1]]", '"1 1"').replace("+", " ＋ ").encode(),
        GOOD.replace("b1 | a1 | a2+b2\nb2 | a3 | a4+b1", "DB1 | DB2\nb₁ | b₂\na₁ | a₃\na₂+b₂ | a₄+b₁").encode(),
        GOOD.replace('"""', "'''").replace("|", "&").replace("b2\n", "b_{2} \\\\\n").encode(),
    ],
    ids=range(11),
)
def test_a_file_as_people_save_it_gives_the_same_scheme(saved, tmp_path):
    (tmp_path / "s.toml").write_bytes(saved)
    assert scheme_text(rp.load_scheme(tmp_path / "s.toml")) == scheme_text(rp.parse_scheme(GOOD, name="s"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GOOD.replace("hide", "hid"), "line 6, hid: there is no such key: did you mean hide"),
        (GOOD.replace("stripes", "alpha"), "line 4, alpha: .*did you mean stripes"),
        (GOOD.replace('"permute"', '"permuted"'), 'line 6, hide: must be "permute" or "mix"'),
        (GOOD.replace('"permute"', "permute"), "line 6: 'hide = permute' is not TOML.*in quotes"),
        (GOOD.replace('"shuffled"', "true"), 'line 7, order: must be "shuffled"'),
        (GOOD.replace("field = 3", "field = 6"), r"line 2, field: there is no field GF\(6\)"),
        (GOOD.replace("field = 3\n", ""), "^field: this key is lacking"),
        (GOOD.replace("[[1, 1]]", "[[1, 3]]"), "line 3, generator: 3 in the generator is outside"),
        (GOOD.replace("[[1, 1]]", "[[1, 1, 1]]"), "line 8, table: the table has 2 rows but the code has 3 nodes"),
        (GOOD.replace("stripes = 4", "stripes = 3"), "line 8, table: row 2, column 3: .*last stripe is a3"),
        (GOOD.replace("stripes = 4", "stripes = 1_000_000_000"), "line 4, stripes: .*TABLE_CELLS"),
        (GOOD.replace("a3", "a3?"), r"table: row 2, column 2 \(line 10\): cannot read"),
        (GOOD.replace("a3", "a0"), "table: row 2, column 2: a0 is no stripe"),
        (GOOD.replace('"ab"', '["a", "b"]'), "line 5, files: must be small letters"),
        (GOOD.replace('"ab"', '"aa"'), "line 5, files: needs 2 or more letters, each once"),
        (GOOD + "field = 3\n", "line 12: .*give each key once"),
        (GOOD + 'shared = "b"\n', "line 12, shared: b already names stripes"),
        (GOOD + "read = [1, 2]\n", "line 12, read: .*cannot be shuffled"),
        (GOOD.replace('order = "shuffled"', "read = [2, 1]"), "line 7, read: .*never fall"),
        (GOOD.replace('order = "shuffled"', "read = [1, 4]"), "line 7, read: asks for 4 answers"),
        (GOOD + "t = 3\n", "line 12, t: .*at most n = 2"),
        (GOOD + "coalitions = [[1, 3]]\n", "line 12, coalitions: there is no node 3"),
        (GOOD + "t = 1\ncoalitions = [[1]]\n", "line 13, coalitions: these stand in place of t"),
        (GOOD + "version = 3\n", "line 12, version: .*upgrade"),
        (GOOD + '[let]\ny1 = "b1"\nt = 2\n', r"line 14, let, t: this stands under \[let\]"),
        (GOOD + '[let]\ny1 = "y2"\ny2 = "y1"\n', "line 13, let, y1: y2 is not defined"),
        (GOOD + '[let]\nb9 = "a1"\n', "line 13, let, b9: b is taken"),
        (GOOD + '[let]\ny1 = "5b1"\n', r"line 13, let, y1: the coefficient 5 .* outside GF\(3\)"),
        (GOOD.replace("a3", "y2") + '[let]\ny1 = "a3"\n', "line 8, table: row 2, column 2: y2 is not defined"),
        (DRAWN.replace("0.9", "0.8"), "line 5, tables: the chances for file a add up to 9/10"),
        (DRAWN.replace('"1/10"', '"1/0"'), "line 10, tables 2, chance: must be a fraction"),
        (DRAWN.replace('chance = "1/10"', 'odds = "1/10"'), "line 10, tables 2, odds: there is no such key"),
        (DRAWN.replace('chance = "1/10"\n', ""), "line 9, tables 2, chance: this key is lacking"),
        (DRAWN + 'wanted = "c"\n', "line 15, tables 2, wanted: 'c' names no file"),
        (DRAWN + 'hide = "mix"\n', r"line 15, tables 2, hide: this stands under \[\[tables\]\]"),
        (DRAWN.replace("a1+b1\nb1", "a1+b1\nb1\nb1"), "line 11, tables 2, table: the table has 3 rows"),
        ("u | v\nu+e1 | v", "line 1: .*For a table alone"),
        ("a = " + "[" * 5000, "nested too deeply|not TOML"),
    ],
    ids=lambda value: value[:40] if "\n" not in value and len(value) < 200 else "",
)
def test_a_mistake_is_named_by_key_and_line(text, message):
    with pytest.raises(SchemeFileError, match=message):
        rp.parse_scheme(text)


def test_oversized_input_is_refused():
    with pytest.raises(ValueError, match="TABLE_TEXT_BYTES"):
        rp.parse_scheme(GOOD + "#" * 2**21)
    with pytest.raises(SchemeFileError, match="DRAWN_TABLES"):
        rp.parse_scheme(DRAWN + '[[tables]]\nchance = 0\ntable = "-"\n' * 1024)
    long_sum = "+".join(f"u{i}" for i in range(700))
    abbreviations = "".join(f'y{i} = "{"+".join(["y0"] * 900)}"\n' for i in range(1, 50))
    with pytest.raises(SchemeFileError, match=r"let, y1: .*ENUMERATED_TERMS"):
        rp.parse_scheme(f'{GOOD}[let]\ny0 = "{long_sum}"\n{abbreviations}')


VALUES = [
    "0",
    "1",
    "2",
    "-1",
    "1.5",
    "nan",
    "true",
    '""',
    '"a"',
    '"ab"',
    '"rows"',
    '"u \\n u+e1"',
    "[]",
    "[1]",
    "[[1]]",
]
VALUES += ['["a"]', "[[]]", "[[1, 2], [1]]", "[{}]", "{}", "{y1 = 1}", "1979-05-27", "9" * 30]


@settings(max_examples=400)
@given(st.sampled_from([GOOD, DRAWN]), st.sampled_from(KEYS), st.sampled_from(VALUES))
def test_any_value_under_any_key_is_taken_or_named(text, key, value):
    kept = [line for line in text.splitlines() if not line.startswith(f"{key} =") or key == "table"]
    try:
        scheme = rp.parse_scheme("\n".join([f"{key} = {value}", *kept]))
    except SchemeFileError as error:
        assert error.line
    else:
        assert scheme_text(rp.parse_scheme(scheme_text(scheme))) == scheme_text(scheme)


def test_the_commands_read_scheme_files(tmp_path, capsys):
    good, drawn = tmp_path / "good.toml", tmp_path / "drawn.txt"
    good.write_text(GOOD, encoding="utf-8")
    drawn.write_text(DRAWN, encoding="utf-8")
    assert main(["audit", str(good)]) == 0
    assert "proved by orbits for 2 files" in capsys.readouterr().out
    assert main(["audit", str(good), "-t", "2"]) == main(["sweep", str(good), "--up-to", "1"]) == 1
    capsys.readouterr()
    assert main(["audit", str(drawn), "--json"]) == 1
    report = json.loads(capsys.readouterr().out)
    assert (report["cpop"], report["leak"]["wins"], report["bits"]) == ("11/10", "9/10", pytest.approx(0.531, abs=1e-3))
    assert main(["audit", str(good), "--field", "5"]) == 2
    assert "leave --field out" in capsys.readouterr().err


def test_version_2_names_its_code():
    scheme = rp.load_scheme(FIXTURES / "scheme-v2.toml")
    generator = "1 0 0 0 1 0 1; 0 1 0 0 1 0 2; 0 0 1 0 0 1 1; 0 0 0 1 0 1 2"
    assert (scheme.code, scheme.code.groups) == (rp.Code(generator, 256), ((1, 2, 5), (3, 4, 6)))
    assert [row.down for row in rp.sweep(scheme, up_to=1).failures] == [{1}, {2}, {3}, {4}]


def test_a_name_in_a_saved_file_keeps_its_generator():
    for saved in json.loads((FIXTURES / "scheme-v2-codes.json").read_bytes()):
        assert rp.Code.named(saved["code"], saved["field"]).matrix.tolist() == saved["generator"]


def on(code):
    return rp.TableScheme(rp.QueryTable([["u+e1"]] * code.n), code)


@pytest.mark.parametrize(
    ("name", "field"), [("lrc(12,2,2)", None), ("lrc(4,2,2)", 7), ("hamming(3)", None), ("rs(3,2) x rs(3,2)", 5)]
)
def test_a_named_code_keeps_its_name_and_groups(name, field):
    code = rp.Code.named(name, field)
    text = scheme_text(on(code))
    again = rp.parse_scheme(text).code
    assert (again, again.name, again.groups, again.caveat) == (code, code.name, code.groups, code.caveat)
    assert text.startswith("version = 2") and "generator" not in text


@pytest.mark.parametrize("label", [None, "hamming(3)", "lrc(12,2,2)", "rs(4,2)"])
def test_a_code_that_no_name_rebuilds_is_written_as_version_1(label):
    code = rp.Code("1 1 0 0; 0 0 1 1", 5).labelled(label)
    text = scheme_text(on(code))
    assert text.startswith("version = 1") and rp.parse_scheme(text).code == code


@pytest.mark.parametrize(
    ("head", "message"),
    [
        ('code = "lrc(5,2,2)"', "line 1, code: .*multiple of l"),
        ("code = [[1, 1]]", "line 1, code: .*the key is generator"),
        ('code = "rs(2,1)"\ngenerator = [[1, 1]]', "line 1, code: .*drop one"),
        ('code = "rs(2,1)"\nfield = 6', "line 2, field"),
        ('generator = "LRC(6,2,2)"', r'line 1, generator: .*write code = "LRC\(6,2,2\)"'),
        ("", "field: .*or name the code"),
        ("field = 2", "generator: .*or name the code"),
    ],
)
def test_a_mistake_in_the_code_has_a_remedy(head, message):
    with pytest.raises(SchemeFileError, match=message):
        rp.parse_scheme(f'{head}\ntable = "u \\n u+e1"')


def test_a_scheme_file_or_a_path_is_told_from_a_table():
    with pytest.raises(rp.TableError, match=r"a scheme file, not a table.*load_scheme"):
        rp.QueryTable.load(FIXTURES / "scheme-v2.toml")
    for text, remedy in {GOOD: "parse_scheme", "my paper/t.TEX": "QueryTable.load", "s.toml": "load_scheme"}.items():
        with pytest.raises(rp.TableError, match=remedy):
            rp.audit(text, REPLICAS(2))
