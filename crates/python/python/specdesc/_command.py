"""The `specdesc` script: the same command line as the Rust binary's."""

import signal
import sys
from pathlib import Path

from . import _native


def main() -> int:
    """Carry out `sys.argv`, and return the exit status."""
    # Python's own handler would only take note, for when the command has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command_line(Path(sys.argv[0]).absolute(), sys.argv[1:])
