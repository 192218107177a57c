"""The built wheel, installed outside the checkout."""

import re
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

from benchmarks import browser as driver
from benchmarks import static_site

from .steps import CPOP, finish, press

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The command, in an environment whose path has spaces and accents."""
    tmp_path = tmp_path_factory.mktemp("wheel")
    home = tmp_path / "mes données"
    subprocess.run([sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT], check=True)
    venv.create(home / "env", symlinks=sys.platform != "win32")
    paths = sysconfig.get_paths("venv", {"base": home / "env", "platbase": home / "env"})
    python = Path(paths["scripts"], Path(sys.executable).name)
    subprocess.run(
        [sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", *tmp_path.glob("*.whl")], check=True
    )
    # The dependencies are borrowed from this environment. Its .pth files are not read, so the checkout is not seen.
    Path(paths["purelib"], "borrowed.pth").write_text(sysconfig.get_path("purelib"), encoding="utf-8")
    return str(Path(paths["scripts"], "robustpir"))


@pytest.fixture(autouse=True)
def borrowed_jupyter(monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.setenv("JUPYTER_PATH", str(Path(sys.prefix, "share", "jupyter")))
    monkeypatch.setenv("JUPYTER_CONFIG_PATH", str(Path(sys.prefix, "etc", "jupyter")))
    monkeypatch.setenv("JUPYTERLAB_DIR", str(Path(sys.prefix, "share", "jupyter", "lab")))


def test_the_wheel_opens_the_workbench(installed, page, tmp_path):
    with driver.serve("lab", tmp_path, [installed]) as lab:
        assert {path.name for path in lab.folder.iterdir()} == {path.name for path in ROOT.glob("notebooks/*.ipynb")}
        assert not page.request.get(f"{lab.url}/api/contents").ok  # without the token
        lab.run(page, "import robustpir_widgets as rw; print(rw.__file__, rw.session.rp.__file__)", "rw.Workbench()")
        expect(page.locator(".jp-OutputArea-output").first).to_have_text(re.compile("(mes données.*){2}"))
        page.click('[data-action="node 1"]')
        finish(page)
        expect(page.locator(CPOP)).to_have_text("2")
        expect(page.locator('[data-action="node 1"]')).to_have_css("cursor", "pointer")
        press(page, "tab Cost")
        expect(page.locator(".rp-plot .scatterlayer").first).to_be_visible()
        page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")
        page.goto("about:blank")


def test_the_wheel_builds_a_site_from_a_lecturers_own_folder(installed, page, tmp_path):
    mine, site = tmp_path / "mon cours", tmp_path / "host" / "public"
    mine.mkdir()
    picture = '<svg xmlns="http://www.w3.org/2000/svg" width="20" height="10"/>'
    dot = "R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw=="
    (mine / "ma carte.svg").write_text(picture)
    (mine / "grades.csv").write_text("student,total")
    prose = new_markdown_cell("![map](ma%20carte.svg) ![pasted](attachment:a.gif) [gone](gone.ipynb) [data](data.txt)")
    prose.source += "\n\n## What Next?\n\n[here](#What-Next?)"
    prose.attachments = {"a.gif": {"image/gif": dot}}
    (mine / "data.txt").write_text("<b>from a file</b>")
    code = new_code_cell('print(open("data.txt").read())\n# begin solution\nprint("the" + " answer")\n# end solution')
    nbformat.write(new_notebook(cells=[prose, code]), mine / "week 1 & café.ipynb")
    command = [installed, "site", site, "--lessons", mine, "--solutions"]
    said = subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, encoding="utf-8").stdout
    warnings = {line.partition(".ipynb: ")[2] for line in said.splitlines() if "WARNING" in line or "ERROR" in line}
    assert warnings == {"WARNING: the link to 'gone.ipynb' leads nowhere"}, said
    assert not list(site.rglob("grades*"))

    with static_site.serve(site) as url:
        for title, printed in [("Week 1 & café, solved", "the answer"), ("Week 1 & café", "<b>from a file</b>")]:
            page.goto(url)
            page.locator("article").get_by_role("link", name=title, exact=True).click()
            expect(page.locator(".cell_output")).to_have_text(re.compile(f"{printed}\\s*$"))
            page.wait_for_load_state()
            assert page.locator("article img").evaluate_all("all => all.map(image => image.naturalWidth)") == [20, 1]
        live = page.locator(".live a").get_attribute("href")
        assert page.request.get(f"{url}/lite/files/{live.partition('path=')[2]}").json()["cells"]
        page.goto(f"{url}/manual/docs/site.html")
        expect(page.locator("article h1")).to_contain_text("website")
