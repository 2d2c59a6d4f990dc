"""Starts the programs that pip has installed inside the package."""

import os
import signal
import sys

from ._library import program


def main() -> None:
    for ignored in (signal.SIGPIPE, signal.SIGXFSZ):  # Python ignores these, and an audited job would inherit that.
        signal.signal(ignored, signal.SIG_DFL)
    path = program(os.path.basename(sys.argv[0]))
    os.execv(path, [str(path), *sys.argv[1:]])
