import json
import os
import subprocess
import sys

import pytest

import paper
from robustpir.cli import main


@pytest.fixture
def layer_1(tmp_path):
    (tmp_path / "t.txt").write_text(paper.typed(paper.TABLE_III_LAYER_1))
    return str(tmp_path / "t.txt")


@pytest.mark.parametrize(
    ("options", "status", "expected"),
    [
        (["--example", "2"], 0, {"private": True, "decodable": True, "cpop": "5/3", "bound": "5/3"}),
        (["-k", "2"], 0, {"load": [2] * 5}),
        (["--generator", "1 0 1 1 1; 0 1 1 2 3", "--field", "5", "--down", "1"], 1, {"short": {"1": 2, "3": 1}}),
        (["--example", "2", "-t", "2"], 1, {"private": False}),
        (["--example", "2", "--coalition", "3,4"], 0, {"private": True}),
    ],
)
def test_audit(layer_1, capsys, options, status, expected):
    assert main(["audit", layer_1, "--json", *options]) == status
    assert expected.items() <= json.loads(capsys.readouterr().out).items()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--example", "1"], "5 rows but the code has 4"),
        (["-k", "2", "--down", "0"], "no node 0"),
        (["--generator", "1 x"], "holds 'x'"),
    ],
)
def test_bad_input_is_told_apart_from_a_failed_verdict(layer_1, capsys, options, message):
    assert main(["audit", layer_1, "--json", *options]) == 2
    assert message in json.loads(capsys.readouterr().out)["error"]


def test_standard_input_and_a_terminal_without_unicode():
    command = [sys.executable, "-m", "robustpir", "audit", "-", "-k", "1", "-t", "2", "--field", "5"]
    done = subprocess.run(
        command, input="u\nu+e₁".encode("utf-16"), capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert (done.returncode, done.stderr) == (1, b"")
    assert b"NOT private" in done.stdout


def test_sweep(layer_1, tmp_path, capsys):
    assert main(["sweep", "--example", "2", "--json", "--jobs", "2", "--csv", str(tmp_path / "rows.csv")]) == 0
    assert [row["cpop"] for row in json.loads(capsys.readouterr().out)["rows"]] == ["5/3"] + ["2"] * 5 + ["3"] * 10
    assert len((tmp_path / "rows.csv").read_text().splitlines()) == 17
    assert main(["sweep", layer_1, "--example", "2", "--up-to", "1"]) == 1
    assert "5 fail, the smallest with node 1 silent" in capsys.readouterr().out


def test_lab_never_overwrites_and_hands_out_solutions_only_on_request(tmp_path, capsys):
    assert main(["lab", str(tmp_path), "--copy-only"]) == 0
    assert not (tmp_path / "solutions").exists()
    (tmp_path / "01_why_pir.ipynb").write_text("my work")
    (tmp_path / "00_workbench.ipynb").unlink()
    assert main(["lab", str(tmp_path), "--copy-only", "--solutions"]) == 0
    assert (tmp_path / "01_why_pir.ipynb").read_text() == "my work"
    assert (tmp_path / "00_workbench.ipynb").exists()
    assert (tmp_path / "solutions" / "01_why_pir.ipynb").exists()
    assert "Kept your 01_why_pir.ipynb" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("options", "status"),
    [("--nu 1 --liars 2", 1), ("--scheme capacity --nu 2", 1), ("--scheme chor", 2), ("--scheme direct --alpha 2", 2)],
)
def test_no_option_of_a_sweep_is_ignored(options, status):
    assert main(["sweep", "-n", "5", "-k", "2", *options.split()]) == status


def test_late_failures_from_the_shell(capsys):
    assert main(["sweep", "--example", "2", "--late", "--json"]) == 0
    swept = json.loads(capsys.readouterr().out)
    (row,) = [row for row in swept["rows"] if row["silent_from"] == {"1": 1, "3": 2}]
    assert main(["audit", "--example", "2", "--down", "1, 3:2", "--json"]) == 0
    assert (swept["proved"], json.loads(capsys.readouterr().out)["cpop"]) == (True, row["cpop"])
    assert row["cpop"] not in ("2", "3")  # what one node, or two, cost when they are silent from the start


def test_a_sweep_that_proves_nothing_does_not_pass(tmp_path, capsys):
    text = 'field = 256\ngenerator = [[1, 1]]\norder = "shuffled"\nfiles = "ab"\ntable = "u+a1|a1|b1\\nu|-|-"\n'
    (tmp_path / "s.toml").write_text(text, encoding="utf-8")
    assert main(["sweep", str(tmp_path / "s.toml")]) == 1
    assert "not proved" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("--code rs(16,12)", "ν = 3, and α = 1"),
        ("-n 16 -k 12 -t 2", "ν = 2, and α = 1"),
        ("--code rs(12,1)", "ν = 0, and α = 11"),  # one more would need α = LCM(11, 10)
        ("--code rs(12,1) --alpha 2", "ν = 10, and α = 2"),
    ],
)
def test_the_papers_scheme_needs_no_nu(capsys, options, said):
    assert main(["audit", *options.split()]) == 0
    assert said in capsys.readouterr().out


def test_a_long_sweep_is_summed_up_by_size(capsys):
    assert main(["sweep", "--code", "rs(8,4)"]) == 0
    lines = ["0 silent: cPoP 2 × 1", "1 silent: cPoP 7/3 × 8", "2 silent: cPoP 3 × 28", "3 silent: cPoP 5 × 56"]
    assert capsys.readouterr().out.splitlines()[-4:] == lines


@pytest.mark.parametrize(
    ("options", "reason"),
    [("--up-to 1", "NOT decodable with node 1 silent: stripe 1 is short"), ("-t 2", "NOT private: at nodes 1 and 2")],
)
def test_a_sweep_says_why_it_fails(layer_1, capsys, options, reason):
    assert main(["sweep", layer_1, "--example", "2", *options.split()]) == 1
    assert capsys.readouterr().out.splitlines()[-1].startswith(f"The smallest failure is {reason}")


def test_a_planner_is_sent_to_python(capsys):
    assert main(["sweep", "planner.py", "--example", "2"]) == 2
    assert "rp.sweep(scheme)" in capsys.readouterr().err
