"""Run a command as a user without rights, where bubblewrap's namespaces are not to be had.

Started by root, in a scratch folder, as ``python -m ...confine NETWORK COMMAND``. NETWORK is
"forbid", or "allow" if the instructor has consented to a container that cannot filter it.
"""

import contextlib
import ctypes
import errno
import os
import socket
import sys
from pathlib import Path

_NOBODY = 65534
_PR_SET_NO_NEW_PRIVS = 38


def main(network: str, *command: str) -> None:
    os.chown(".", _NOBODY, _NOBODY)
    with contextlib.suppress(OSError):  # if memory runs out, this process goes and not the grader
        Path("/proc/self/oom_score_adj").write_text("1000")
    try:
        _forbid_network()
    except (ImportError, OSError, RuntimeError) as error:
        if network != "allow":
            sys.exit(f"The container forbids the network filter ({error}).")
    os.setgroups([])
    os.setgid(_NOBODY)
    os.setuid(_NOBODY)
    ctypes.CDLL(None).prctl(_PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0)
    homes = dict.fromkeys(["HOME", "TMPDIR", "MPLCONFIGDIR"], str(Path.cwd()))
    os.execve(command[0], command, os.environ | homes)


def _forbid_network() -> None:
    """The student's code sees the hidden inputs, and must have nowhere to send them."""
    import pyseccomp

    rules, refusal = pyseccomp.SyscallFilter(pyseccomp.ALLOW), pyseccomp.ERRNO(errno.EACCES)
    rules.add_rule(refusal, "socket", pyseccomp.Arg(0, pyseccomp.NE, socket.AF_UNIX))
    rules.add_rule(refusal, "io_uring_setup")
    rules.load()


if __name__ == "__main__":
    main(*sys.argv[1:])
