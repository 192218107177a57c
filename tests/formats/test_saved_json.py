"""Deep nesting ends a browser's interpreter, so no reader of saved JSON may hand it to `json.loads`."""

import json
from pathlib import Path

import pytest

import robustpir as rp
import robustpir_widgets as rw
from robustpir.course.marking.sets import load_sets
from robustpir.site.publishing import check_target
from robustpir.textfile import parse_json

DEEP = '{"a":' * 5000


@pytest.mark.parametrize("value", ["[{" * 500, ["\\", "[" * 500], ['"' + "[" * 500], [[{}]] * 500])
def test_brackets_in_strings_or_side_by_side_are_not_nested(value):
    assert parse_json(json.dumps(value)) == value


def test_nesting_is_refused_past_100():
    deepest = '[{"a":' * 50 + '"]}\\\\"' + "}]" * 50
    assert parse_json(deepest) == json.loads(deepest)
    for text in (f"[{deepest}]", f'["]]\\\\", {deepest}]'):
        with pytest.raises(ValueError, match="nested more than 100 deep"):
            parse_json(text)


@pytest.mark.parametrize(
    ("name", "read", "message"),
    [
        ("a.json", lambda: rp.Scenario.load("a.json"), "nested more than 100 deep"),
        ("my-answers/4.2.json", lambda: rw.Answer("4.2"), "is damaged"),
        ("marking/a.json", lambda: load_sets(Path()), "is damaged"),
        (".robustpir-site.json", lambda: check_target(Path()), "is damaged"),
    ],
)
def test_each_reader_refuses_it_unparsed(name, read, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(json, "loads", lambda *_, **__: pytest.fail("it reached json.loads"))
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(DEEP, encoding="utf-8")
    with pytest.raises(ValueError, match=message):
        read()
