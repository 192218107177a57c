import errno
import os
import stat
import subprocess
import sys

import pytest

from robustpir.textfile import write_text

pytestmark = pytest.mark.skipif(os.name != "posix", reason="modes, links and pipes are POSIX's")


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o755])
def test_saving_keeps_a_files_mode_and_its_links(mode, tmp_path):
    file, soft, hard = tmp_path / "file", tmp_path / "soft", tmp_path / "hard"
    file.write_text("old")
    file.chmod(mode)
    soft.symlink_to(file)
    write_text(soft, "longer than before")
    assert soft.is_symlink()
    assert file.read_text() == "longer than before"
    hard.hardlink_to(file)
    write_text(file, "new")
    assert (hard.read_text(), stat.S_IMODE(file.stat().st_mode)) == ("new", mode)
    assert len(list(tmp_path.iterdir())) == 3


def test_a_pipe_stays_a_pipe(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    write_text(tmp_path / "pipe", "é")
    assert os.read(reader, 9) == "é".encode()
    os.close(reader)
    assert (tmp_path / "pipe").is_fifo()


def test_standard_output_keeps_its_order_even_in_a_file(tmp_path):
    script = "from robustpir.textfile import write_text; print(1); write_text('/dev/stdout', '2'); print(3)"
    with (tmp_path / "out").open("w") as out:
        subprocess.run([sys.executable, "-c", script], stdout=out, check=True)
    assert (tmp_path / "out").read_text() == "1\n23\n"


def test_a_full_disk_leaves_the_old_file_and_no_other(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "file").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"cannot write .*file: No space"):
        write_text(tmp_path / "file", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.skipif(os.name != "posix" or os.geteuid() == 0, reason="root may write anything")
def test_a_read_only_file_is_refused(tmp_path):
    (tmp_path / "file").write_text("old")
    (tmp_path / "file").chmod(0o444)
    with pytest.raises(PermissionError, match="cannot write"):
        write_text(tmp_path / "file", "new")
    assert (tmp_path / "file").read_text() == "old"
