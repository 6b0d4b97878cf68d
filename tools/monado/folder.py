"""A folder with Debian 13's Monado, and the libraries that it needs, unpacked and not installed.

Debian 12's own Monado is too old, and Debian 13's needs a newer C library. A program of this machine uses
it by being started through the folder's own loader. This needs nothing but the standard library.
"""

import fcntl
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

_CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
FOLDER = Path(os.environ.get("MONADO_ROOT") or _CACHE / "immersive-monado")
_PACKAGES = (
    "monado-service libopenxr1-monado mesa-vulkan-drivers "
    "libgl1-mesa-dri libglx-mesa0 libgl1 libegl1 libopengl0"
)
_KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg"


class Unavailable(Exception):
    """Monado cannot run on this machine; the message says why."""


def prepare() -> None:
    """Fetches about 150 MB on first use. A second caller waits for the first."""
    FOLDER.parent.mkdir(parents=True, exist_ok=True)
    with FOLDER.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if FOLDER.exists():
            return
        if not shutil.which("apt-get") or not Path(_KEYRING).exists():
            raise Unavailable("Monado is fetched with Debian's apt-get, which this machine lacks")
        with tempfile.TemporaryDirectory(dir=FOLDER.parent) as scratch:
            for package in _download(Path(scratch)):
                _run("dpkg-deb", "--extract", str(package), f"{scratch}/root")
            Path(scratch, "root").rename(FOLDER)


def libraries() -> Path:
    return next(FOLDER.glob("usr/lib/*/libopenxr_monado.so")).parent


def loader() -> list[str]:
    """To put before a program's full path."""
    folders = [libraries() / name for name in (".", "..", "pulseaudio", "blas", "lapack")]
    return [str(next(libraries().glob("ld-linux*"))), "--library-path", ":".join(map(str, folders))]


def _download(scratch: Path) -> list[Path]:
    """From this machine's own mirror, with lists of its own, so that the machine's are left alone."""
    known = _run("apt-get", "indextargets", "--format", "$(RELEASE) $(REPO_URI)", "Created-By: Packages")
    mirrors = [line.split()[-1] for line in known.splitlines() if line.split()[0].isalpha()]
    if not mirrors:
        raise Unavailable("apt knows no mirror to fetch Monado from; run apt-get update")
    for name in ("lists/partial", "archives/partial", "none"):
        (scratch / name).mkdir(parents=True)
    (scratch / "status").touch()
    (scratch / "sources.list").write_text(f"deb [signed-by={_KEYRING}] {mirrors[0]} trixie main\n")
    options = {
        "Dir::Etc::SourceList": scratch / "sources.list",
        "Dir::Etc::SourceParts": scratch / "none",
        "Dir::State::Lists": scratch / "lists",
        "Dir::State::Status": scratch / "status",
        "Dir::Cache": scratch,
        "Acquire::Languages": "none",
        "Acquire::Retries": 3,
        "Debug::NoLocking": 1,
    }
    apt = ["apt-get", "-qq", *(f"-o{name}={value}" for name, value in options.items())]
    _run(*apt, "update")
    _run(*apt, "install", "--download-only", "--no-install-recommends", *_PACKAGES.split())
    return sorted(scratch.glob("archives/*.deb"))


def _run(*command: str) -> str:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        raise Unavailable(f"Monado could not be fetched: {done.stderr.strip()}")
    return done.stdout


if __name__ == "__main__":
    prepare()
