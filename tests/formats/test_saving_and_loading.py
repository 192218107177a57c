"""Whatever is saved can be loaded, and a small file cannot ask for much work."""

import csv
import io
import json
import random
from contextlib import suppress
from fractions import Fraction

import pytest

import robustpir as rp
from robustpir.core import Outgoing
from robustpir.formats.scheme_file import SchemeFileError, scheme_text
from robustpir.proofs import views
from robustpir.schemes.registry import KINDS, build

TWO = rp.Code.replication(2)
PLAIN = 'code = "replication(2)"\ntable = "u \\n u+e1"\n'
CODES = ["replication(2)", "replication(3)", "replication(4)", "rs(3,2)", "rs(5,2)", "lrc(4,2,1)", "hamming(3)"]


def random_scheme(kind, rng):
    """Settings are drawn until the scheme accepts them."""
    for _ in range(500):
        nu, t, files = rng.randint(0, 2), rng.randint(1, 2), rng.randint(2, 3)
        with suppress(ValueError):
            code = rp.Code.named(rng.choice(CODES), rng.choice([None, 7, 16]))
            if kind == "weak":
                return rp.WeakPIR(code, Fraction(rng.randint(0, 7), 7), files)
            options = {"liars": rng.randint(0, 1), "narrow": rng.random() < 0.3}
            return build(kind, code, nu=nu, t=t, files=files, alpha=None, **options)
    raise AssertionError(f"no settings were found for {kind}")


def claims(scheme):
    return scheme.name, scheme.code, scheme.alpha, scheme.nu, scheme.t, scheme.liars, scheme.narrow


def traffic(scenario):
    run = scenario.run()
    return run.queries, run.responses, run.file


@pytest.mark.parametrize("kind", [*KINDS, "weak"])
@pytest.mark.parametrize("seed", range(5))
def test_every_built_in_scheme_loads_as_it_was_saved(kind, seed, tmp_path):
    scheme = random_scheme(kind, random.Random(f"{kind} {seed}"))
    files = [b"one", b"two", b"three"][: scheme.secret.m or 2]
    scenario = rp.Scenario(scheme, files, wanted=2, down={1} if scheme.nu else (), seed=seed)
    loaded = [rp.Scenario.load(scenario.save(tmp_path / "s.json")).scheme]
    if isinstance(scheme, rp.TableScheme):
        loaded.append(rp.load_scheme(rp.save_scheme(scheme, tmp_path / "s.toml")))
    for again in loaded:
        assert claims(again) == claims(scheme)
        assert traffic(rp.Scenario(again, files, 2, scenario.down, seed=seed)) == traffic(scenario)


def test_hundreds_of_tables_load_and_a_mistake_in_the_last_has_its_line():
    scheme = rp.WeakPIR(rp.Code.replication(7), "1/2", files=4)
    text = scheme_text(scheme)
    draws = rp.parse_scheme(text).draws
    assert (len(draws), draws) == (7**3, scheme.draws)
    spoilt = text.removesuffix('\n"""\n') + '?\n"""\n'
    with pytest.raises(
        SchemeFileError, match=rf"tables 343, table: row 7, column 1 \(line {len(text.splitlines()) - 1}\)"
    ):
        rp.parse_scheme(spoilt)


@pytest.mark.parametrize(
    "table", ["% mine\nQ1 | Q2\nu | v\nu+e1 | v", "% mine\nQ1 & Q2 \\\\\nu & v \\\\\nu+e1 & v \\\\"]
)
def test_the_record_counts_the_lines_of_the_file(table):
    reading = rp.parse_scheme(f"code = 'replication(2)'\n\ntable = '''\n{table}\n'''").reading
    assert [part.where for part in reading.set_aside] == ["line 4", "line 5"]


@pytest.mark.parametrize(
    ("given", "name"),
    [("n" * 81, "n" * 81), ("two\r\nlines", "two lines"), ("bell\a", "bell\ufffd"), ("caf\udce9", "caf\ufffd")],
    ids=ascii,
)
def test_any_name_is_saved_and_loaded(given, name, tmp_path):
    scheme = rp.TableScheme("u \n u+e1", TWO, name=given)
    assert scheme.name == rp.load_scheme(rp.save_scheme(scheme, tmp_path / "s.toml")).name == name


def test_a_scheme_from_a_file_whose_name_is_not_utf_8_is_saved_and_exported(tmp_path):
    path = tmp_path / "caf\udce9.toml"
    try:
        path.write_text(PLAIN)
    except (OSError, UnicodeError):
        pytest.skip("this file system allows only UTF-8 names")
    scheme = rp.load_scheme(path)
    assert rp.load_scheme(rp.save_scheme(scheme, tmp_path / "s.toml")).name == "caf\ufffd"
    assert "caf\ufffd".encode() in rp.compare([scheme]).to_csv().encode()


def planner_called(name):
    def plan(so_far):
        return [] if so_far.layers else [{1: "u", 2: "u+e1"}]

    plan.__name__ = name
    return rp.CustomScheme(plan, TWO)


@pytest.mark.parametrize("name", ["=1+1", " @x", "a\r=1+1", "a\n+1", "a\t=1", "x;=1+1", 'x;"=1+1', "x; -1", "x,=1"])
def test_no_cell_of_a_csv_file_is_a_formula(name):
    text = rp.compare([planner_called(name)]).to_csv()
    assert len(text.splitlines()) == 2
    for mark in ",;\t":
        cells = [cell for row in csv.reader(io.StringIO(text), delimiter=mark) for cell in row]
        assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in cells)


def test_coalitions_are_saved_in_place_of_t(tmp_path):
    scheme = rp.TableScheme("u \n u+e1", TWO, t=2, coalitions=[[1], [2]])
    again = rp.load_scheme(rp.save_scheme(scheme, tmp_path / "s.toml"))
    assert again.coalitions == ({1}, {2})
    assert rp.audit(again).private is rp.audit(scheme).private is True


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (lambda: rp.QueryTable([[sum(map(rp.pad, range(1000)))], ["e1"]]), "at most 4,000 characters"),
        (lambda: rp.SunJafarPIR(TWO).table(), "another meaning"),
    ],
)
def test_what_would_not_load_as_it_is_is_not_saved(table, cause, tmp_path):
    scheme = rp.TableScheme(table(), TWO)
    with pytest.raises(ValueError, match=f"not saved.*{cause}"):
        rp.save_scheme(scheme, tmp_path / "s.toml")
    with pytest.raises(ValueError, match=f"not saved.*{cause}"):
        rp.Scenario(scheme, [b"one", b"two"]).save(tmp_path / "s.json")
    assert not list(tmp_path.iterdir())


def test_the_size_of_a_scheme_file_is_checked_in_bytes_before_it_is_saved(tmp_path, monkeypatch):
    monkeypatch.setattr(rp.limits, "TABLE_TEXT_BYTES", 1000)
    with pytest.raises(ValueError, match=r"would take.*TABLE_TEXT_BYTES"):
        rp.save_scheme(rp.TableScheme("u \n u+e1", TWO, name="é" * 600), tmp_path / "s.toml")


@pytest.mark.parametrize("part", ["a.", '"a" . ', "'a'.", "“a”."])
@pytest.mark.parametrize("line", ["{}a = 1", "[{}a]", 'let = {{y = """u"""", {}a = 1}}'])
def test_a_key_of_very_many_parts_is_refused_before_it_is_read(line, part):
    with pytest.raises(SchemeFileError, match="line 3: a key has more than 16 dotted parts"):
        rp.parse_scheme(PLAIN + line.format(part * 20_000))


def test_dots_in_a_name_or_a_comment_are_no_key():
    dotted = "a." * 40
    assert rp.parse_scheme(f'{PLAIN}name = "{dotted}" # {dotted}').name == dotted


@pytest.mark.parametrize(
    "table",
    [
        r"u & \multicolumn{400000}{c}{} \\ u+e1 \\",
        r"\def\a{" + "~" * 100 + r"}\def\b{" + r"\a" * 100 + r"}\def\c{" + r"\b" * 100 + r"}\label{\c} u \\ u+e1 \\",
    ],
    ids=["a merged cell", "macros"],
)
def test_a_short_table_cannot_grow_into_a_huge_one(table):
    with pytest.raises(rp.TableError, match="limit of 100 for each character"):
        rp.QueryTable.parse(table)


def test_a_huge_polynomial_is_refused_before_it_is_factored():
    with pytest.raises(SchemeFileError, match=r"line 4, polynomial: .*below 512"):
        rp.parse_scheme(f"{PLAIN}field = 256\npolynomial = {10**4000 + 1}")
    saved = json.loads(rp.Scenario(rp.TableScheme("u \n u+e1", TWO), [b"one", b"two"]).to_json())
    saved["code"]["polynomial"] = 10**4000 + 1
    with pytest.raises(ValueError, match="below 512"):
        rp.Scenario.from_json(json.dumps(saved))


def test_the_values_of_the_pads_are_counted_only_as_far_as_a_limit_needs():
    table, field = rp.QueryTable.parse("u | e1 \n u+e1 | v"), rp.Code.replication(2, field=3).gf
    view = views.view_of(views.requests_to_each([Outgoing(table, table.layers[0], [2])], n=2, wanted=1)[2], field)
    assert views.pad_values(view, field, files=2, alpha=1) == 3**4  # two pads of two symbols each
    assert rp.limits.PROOF_STEPS < views.pad_values(view, field, files=200, alpha=1000) < 2**200
