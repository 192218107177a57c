"""The `robustpir` command. It exits with 0 for a pass, 1 for a failed verdict and 2 if no verdict could be given."""

import argparse
import io
import json
import sys
import traceback
from collections.abc import Sequence

from .. import __version__
from . import launch, teaching, verdicts


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="robustpir", description="Robust private information retrieval.", epilog=__doc__
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in (launch, verdicts, teaching):
        module.add_commands(commands)
    options, passed_on = parser.parse_known_args(arguments)
    options.passed_on = passed_on
    if passed_on and options.command not in (launch.lab, launch.app):
        parser.error(f"unrecognized arguments: {' '.join(passed_on)}")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # not every terminal has α and −
    try:
        status = int(options.command(options))
        sys.stdout.flush()  # a closed pipe then counts as no verdict
        return status
    except KeyboardInterrupt:
        return 130
    except (ValueError, TypeError, OSError, ImportError) as error:
        if getattr(options, "json", False):
            print(json.dumps({"error": str(error)}))
        print(f"robustpir: {error}", file=sys.stderr)
    except Exception:  # Python's own exit code, 1, would read as a verdict
        traceback.print_exc()
    return 2
