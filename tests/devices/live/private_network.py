"""Running Python where loopback is the only network.

Whatever its configuration, liblsl opens its data ports on every interface and asks a fixed range of local
ports for streams. In a network namespace neither can meet anything but the test's own sockets.
"""

import os
import socket
import struct
import subprocess
import sys
from pathlib import Path

import pytest

INSIDE = "IMMERSIVE_PRIVATE_NETWORK"
_UNSHARE = ["unshare", "--net", *(["--map-root-user"] if os.geteuid() else [])]
_SET_FLAGS, _UP = 0x8914, 1


def run_privately(*arguments, **environment):
    """`python ARGUMENTS`, from the repository's root."""
    try:
        subprocess.run([*_UNSHARE, "true"], check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("needs a private network namespace, from Linux's unshare")
    return subprocess.run(
        [*_UNSHARE, sys.executable, "-P", __file__, *map(str, arguments)],
        cwd=Path(__file__).parents[3],
        env=os.environ | {INSIDE: "1"} | environment,
        capture_output=True,
        text=True,
        timeout=300,
    )


if __name__ == "__main__":
    import fcntl

    with socket.socket() as control:
        fcntl.ioctl(control, _SET_FLAGS, struct.pack("16sH22x", b"lo", _UP))
    os.execv(sys.executable, [sys.executable, *sys.argv[1:]])
