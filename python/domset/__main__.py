"""The `domset` command: the binary's own code, in this process."""

import signal
import sys

from . import _native


def main() -> int:
    # Python's handler would wait for the command to return.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["domset", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
