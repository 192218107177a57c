"""A run as a file that needs no Python: one page to step through, or one picture."""

import os
from pathlib import Path
from typing import Any

from robustpir.display import svg
from robustpir.display.picture import svg_path
from robustpir.toolkit import numbered, write_text

from .scene import frame, offline
from .scene.beats import STAGES
from .session import Subject, session_of


def export_html(subject: Subject, path: str | os.PathLike[str], **settings: Any) -> Path:
    """Write the scene as one offline page. It shows the stored files too, unless `subject` is a bare run.

    >>> import tempfile, robustpir as rp
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     export_html(rp.ChorTwoServers(), Path(folder) / "two-servers.html").name
    'two-servers.html'
    """
    return write_text(path, offline.page(session_of(subject, settings)))


def export_svg(subject: Subject, path: str | os.PathLike[str], stage: int = 5, **settings: Any) -> Path:
    """Write the scene at the end of a stage: 1 storage, 2 queries, 3 answers, 4 Layer 2 or 5 decoding.

    >>> import tempfile, robustpir as rp
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     export_svg(rp.example(2), Path(folder) / "layer-2.svg", stage=4, down={1}).read_bytes()[:4]
    b'<svg'
    """
    stage = numbered("stage", stage, len(STAGES))
    drawing = frame.end_of_stage(session_of(subject, settings), stage)
    return write_text(svg_path(path), svg.document(drawing))
