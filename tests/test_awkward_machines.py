import errno
import os
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from robustpir.cli import launch, main, verdicts

ROOT = Path(__file__).parents[1]
pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses POSIX limits and devices")

# Large enough for the compiled kernel. The sum of two blocks over GF(2⁸) is their XOR.
ENCODE = """
import numpy as np, robustpir as rp
from robustpir.field import product
blocks = np.random.default_rng(0).integers(0, 256, (2, 2**24), np.uint8)
assert (np.asarray(rp.Code([[1, 0, 1], [0, 1, 1]], 256).encode(blocks))[2] == blocks[0] ^ blocks[1]).all()
assert any(product._kernels.values())
"""
FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))"
READ_ONLY = """
import tempfile
def refuse(*arguments, **options):
    raise PermissionError(13, "Permission denied")
tempfile.TemporaryFile = refuse  # how numba tries a folder; modes would not stop root
"""


def python(*arguments, **environment):
    return subprocess.run([sys.executable, "-B", *arguments], env=os.environ | environment, capture_output=True)


@pytest.mark.parametrize("trouble", [FULL_DISK, READ_ONLY], ids=["full disk", "read-only"])
@pytest.mark.slow
def test_encoding_needs_no_cache(trouble, tmp_path):
    done = python("-c", trouble + ENCODE, NUMBA_CACHE_DIR=str(tmp_path))
    assert done.returncode == 0, done.stderr.decode()
    assert not list(tmp_path.rglob("*.nb?"))


@pytest.mark.slow
def test_our_import_of_galois_needs_no_cache(tmp_path):
    done = python(
        "-c",
        READ_ONLY + "import robustpir; robustpir.example(1).code.field; import galois",
        NUMBA_CACHE_DIR=str(tmp_path),
    )
    assert done.returncode == 0, done.stderr.decode()


@pytest.mark.slow
def test_a_damaged_cache_is_mended(tmp_path):
    assert python("-c", ENCODE, NUMBA_CACHE_DIR=str(tmp_path)).returncode == 0
    indexes = sorted(tmp_path.rglob("*.nbi"))
    assert {path.parent.name.rpartition("_")[0] for path in indexes} == {"kernels", "_domains"}
    damaged = [*indexes[1:], indexes[0].with_suffix(".1.nbc")]
    for path in damaged:
        path.write_bytes(b"")
    done = python("-c", ENCODE, NUMBA_CACHE_DIR=str(tmp_path))
    assert done.returncode == 0, done.stderr.decode()
    assert all(path.stat().st_size for path in damaged)


@pytest.mark.parametrize(
    ("way", "status"),
    [
        (["-m", "robustpir", "audit", "-"], 2),
        (["-mrobustpir"], 2),
        (["{}/robustpir", "--version"], 2),
        (["-m", "package", "robustpir"], 7),
        (["{}/package/__init__.py"], 7),
    ],
)
def test_a_crash_while_importing_is_no_verdict_and_other_programs_can_catch_it(way, status, tmp_path):
    (tmp_path / "numpy.py").write_text("raise RuntimeError('broken')")
    (tmp_path / "robustpir").write_text("from robustpir.cli import main\nraise SystemExit(main())")
    (tmp_path / "package").mkdir()
    (tmp_path / "package/__init__.py").write_text(
        "try: from robustpir import Code\nexcept RuntimeError: raise SystemExit(7)"
    )
    done = python(*(word.format(tmp_path) for word in way), PYTHONPATH=f"{tmp_path}:{ROOT}")
    assert done.returncode == status
    assert (b"RuntimeError: broken" in done.stderr) == (status == 2)


def test_a_crash_before_any_command_runs_is_no_verdict(monkeypatch, capsys):
    monkeypatch.setattr(verdicts, "add_commands", lambda commands: 1 / 0)
    assert main(["audit"]) == 2
    assert "ZeroDivisionError" in capsys.readouterr().err


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_verdict_that_cannot_be_written_is_no_verdict():
    command = [sys.executable, "-m", "robustpir", "audit", "-", "-k", "1", "--json"]
    with Path("/dev/full").open("w") as full:
        assert subprocess.run(command, input=b"u\nu+e1", stdout=full, stderr=full).returncode == 2


@pytest.mark.parametrize("error", [PermissionError("read-only"), RuntimeError("read-only"), SystemExit(1), None])
def test_run_py_gives_no_verdict_if_it_cannot_make_its_environment(error, tmp_path, monkeypatch, capsys):
    def create(*arguments, **options):
        if error:
            raise error

    for name in ("run.py", "pyproject.toml", "constraints.txt"):
        (tmp_path / name).write_bytes((ROOT / name).read_bytes())
    monkeypatch.setattr("venv.create", create)
    monkeypatch.setattr("subprocess.call", lambda *arguments, **options: 1)  # pip fails
    monkeypatch.setattr(sys, "argv", ["run.py", "audit"])
    with pytest.raises(SystemExit) as caught:
        runpy.run_path(str(tmp_path / "run.py"), run_name="__main__")
    assert caught.value.code == 2
    assert str(error or "could not be installed") in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "folder", "passed_on"),
    [
        ("--browser firefox", "robustpir-notebooks", ["--browser=firefox"]),
        ("--browser firefox mine", "mine", ["--browser=firefox"]),
        ("mine --ServerApp.base_url /pir --port 8890", "mine", ["--port=8890", "--ServerApp.base_url=/pir"]),
        ("--browser 'firefox %s'", "robustpir-notebooks", ["--browser=firefox %s"]),
        ("--no-browser mine", "mine", ["--no-browser"]),
        ("--debug mine --browser=firefox", "mine", ["--debug", "--browser=firefox"]),
        ("--core-mode --sol mine", "mine", ["--core-mode"]),
    ],
)
def test_lab_tells_an_options_value_from_the_folder(words, folder, passed_on, tmp_path, monkeypatch):
    commands = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "execv", lambda program, command: commands.append(command))
    monkeypatch.setattr(subprocess, "call", lambda command: 0)
    assert main(["lab", *shlex.split(words)]) == 0
    assert [path.name for path in tmp_path.iterdir()] == [folder]
    assert commands[0][-len(passed_on) :] == passed_on


@pytest.mark.parametrize(
    ("words", "address"),
    [("lab", "--ip=127.0.0.1"), ("lab --ip ::1", "--ip=::1"), ("app --Voila.ip=::1", "--Voila.ip=::1")],
)
def test_a_server_is_given_one_address_which_is_loopback_unless_you_name_it(words, address, tmp_path, monkeypatch):
    commands = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "execv", lambda program, command: commands.append(command))
    monkeypatch.setattr(subprocess, "call", lambda command: 0)
    assert main(words.split()) == 0
    assert [word for word in commands[0] if "ip=" in word] == [address]


def test_a_full_disk_leaves_no_half_notebook(tmp_path):
    program = f"{FULL_DISK}\nfrom robustpir.cli import main\nraise SystemExit(main())"
    done = python("-c", program, "lab", str(tmp_path), "--copy-only")
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert os.strerror(errno.EFBIG) in done.stderr.decode()


def test_a_missing_server_is_no_verdict(monkeypatch, capsys):
    monkeypatch.setattr(launch, "find_spec", lambda module: None)
    assert main(["app"]) == 2
    assert "pip install voila" in capsys.readouterr().err
