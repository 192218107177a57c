"""The `robustpir` command. It exits with 0 for a pass, 1 for a failed verdict and 2 if no verdict could be given."""

import argparse
import io
import json
import os
import sys
import traceback
from collections.abc import Sequence
from contextlib import suppress

from .. import __version__


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        return _run(_parse(sys.argv[1:] if arguments is None else list(arguments)))
    except KeyboardInterrupt:
        return 130
    except Exception:  # Python's own exit code, 1, would read as a verdict
        with suppress(OSError, ValueError):
            traceback.print_exc()
        return 2
    finally:
        _drop_what_cannot_be_written()


def _parse(arguments: list[str]) -> argparse.Namespace:
    from . import launch, site, teaching, verdicts  # here, so that a failure to import them also exits with 2

    parser = argparse.ArgumentParser(
        prog="robustpir", description="Robust private information retrieval.", epilog=__doc__
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in (launch, verdicts, teaching, site):
        module.add_commands(commands)
    arguments, jupyters = launch.split_off_jupyters_options(arguments)
    options, passed_on = parser.parse_known_args(arguments)
    options.passed_on = passed_on + jupyters
    if passed_on and options.command not in (launch.lab, launch.app):
        parser.error(f"unrecognized arguments: {' '.join(passed_on)}")
    return options


def _run(options: argparse.Namespace) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # not every terminal has α and −
    try:
        status = int(options.command(options))
        sys.stdout.flush()  # a closed pipe then counts as no verdict
        return status
    except (ValueError, TypeError, OSError, ImportError) as error:
        if getattr(options, "json", False):
            with suppress(OSError):
                print(json.dumps({"error": str(error)}))
        print(f"robustpir: {error}", *getattr(error, "__notes__", ()), sep="\n", file=sys.stderr)
        return 2


def _drop_what_cannot_be_written() -> None:
    """Python would try again as it exits, and then put a status of its own in place of ours."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except (OSError, ValueError):
            with suppress(OSError, ValueError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
