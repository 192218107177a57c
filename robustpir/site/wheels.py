"""Wheels for the browser, packed from what is installed here. So nothing is fetched, and each widget's Python is of the
same release as its JavaScript. The few of these packages that have compiled parts also run without them.
"""

import zipfile
from importlib.metadata import distribution
from importlib.util import find_spec
from pathlib import Path

LIBRARIES = ["ipywidgets", "comm", "anywidget", "psygnal", "typing_extensions"]
LIBRARIES += ["markupsafe", "tqdm", "openpyxl", "et_xmlfile"]
# The solved lessons are in notebooks. The others are of no use in a browser.
_LEFT_OUT = {"notebooks", "site", "book", "docs", "kernels", "labextension", "nbextension", "tests", "__pycache__"}
_COMPILED = {".so", ".pyd", ".c"}
_WHEEL = b"Wheel-Version: 1.0\nGenerator: robustpir\nRoot-Is-Purelib: true\nTag: py3-none-any\n"

Files = dict[str, bytes]


def write_wheels(folder: Path) -> list[str]:
    """Their names."""
    packed = {name: _files(name) for name in LIBRARIES} | {"galois": _galois(), "robustpir": _ours()}
    folder.mkdir(parents=True)
    return [_write(folder, name, files) for name, files in packed.items()]


def _ours() -> Files:
    plotly_js = (_place("plotly") / "package_data" / "plotly.min.js").read_bytes()  # all that is used of plotly
    return _files("robustpir") | _files("robustpir_widgets") | {"robustpir_widgets/static/plotly.min.js": plotly_js}


def _galois() -> Files:
    """A browser has no numba, so galois gets a stand-in, and is told to calculate in Python."""
    files = _files("galois") | {"numba.py": Path(__file__).with_name("numba_stand_in.py").read_bytes()}
    files["galois/__init__.py"] += b"\n__import__('numba').calculate_in_python(GF2)\n"
    return files


def _place(package: str) -> Path:
    """A package's folder, or a lone module's file."""
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise ImportError(f"a site needs {package}: install robustpir again, with its dependencies")
    return Path(spec.origin).parent if spec.submodule_search_locations else Path(spec.origin)


def _files(package: str) -> Files:
    place = _place(package)
    paths = [path.relative_to(place.parent) for path in sorted([place, *place.rglob("*")]) if path.is_file()]
    kept = [path for path in paths if _LEFT_OUT.isdisjoint(path.parts) and path.suffix not in _COMPILED]
    return {path.as_posix(): (place.parent / path).read_bytes() for path in kept}


def _write(folder: Path, name: str, files: Files) -> str:
    installed = distribution(name)
    stem = f"{name}-{installed.version}"
    # What it requires is here already, or is done without.
    about = {"METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: {installed.version}\n".encode()}
    for path in installed.files or ():
        if path.parts[0].endswith(".dist-info") and path.name.upper().startswith(("LICEN", "AUTHORS")):
            about[path.name] = path.read_binary()
    about |= {"WHEEL": _WHEEL, "RECORD": b""}
    with zipfile.ZipFile(folder / f"{stem}-py3-none-any.whl", "w") as wheel:
        for member, content in (files | {f"{stem}.dist-info/{key}": value for key, value in about.items()}).items():
            wheel.writestr(zipfile.ZipInfo(member), content, zipfile.ZIP_DEFLATED)
    return f"{stem}-py3-none-any.whl"
