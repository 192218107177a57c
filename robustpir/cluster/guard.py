"""A worker process begins by importing the main script. That must be possible, and must not start another cluster."""

import multiprocessing
import os
import re
import sys
from pathlib import Path

UNGUARDED_STATUS = 86  # how a worker tells its parent that the script has no guard
UNGUARDED = 'robustpir: workers import this script, so start the LiveCluster under  if __name__ == "__main__":'


class ScriptError(SystemExit, RuntimeError):
    """It can be caught as a RuntimeError. If it is not, Python prints its one line and no traceback."""


def check_main_script() -> None:
    process = multiprocessing.current_process()
    if process.name.startswith("Dask Worker") and getattr(process, "_inheriting", False):
        os._exit(UNGUARDED_STATUS)  # in silence, for the parent says it once for them all
    main = sys.modules.get("__main__")
    script = getattr(main, "__file__", None)
    if script is None or getattr(main, "__spec__", None) is not None:
        return
    if not Path(script).is_file():
        raise ScriptError(f"robustpir: a LiveCluster's workers must import this script, so save {script} as a file")
    # A script with neither word cannot tell that a worker is running it. Say so before each worker repeats its work.
    if not re.search(rb"__name__|multiprocessing", Path(script).read_bytes()):
        raise ScriptError(UNGUARDED)
