"""Lint, types, import rules and tests: python3 tools/test.py [ARGUMENTS FOR PYTEST]"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from environment import ROOT, prepared_python

# Threads that wait for work only take time from the other tests. Bytecode saves seconds at each launch.
_ENVIRONMENT = os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONDONTWRITEBYTECODE": ""}
_MOST_RUN_AGAIN = 3


def failures(checks: dict[str, list[str]], with_spare_time: bool = False) -> list[str]:
    """With spare time, they yield to everything else, and each prints only when it is done."""
    failed = []
    for name, command in checks.items():
        if with_spare_time:
            done = subprocess.run(
                ["nice", "-n", "19", *command],
                cwd=ROOT,
                env=_ENVIRONMENT | {"LP_NUM_THREADS": "0"},
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                check=False,
            )
            print(f"\n== {name}\n{done.stdout.decode(errors='replace')}", flush=True)
        else:
            print(f"\n== {name}", flush=True)
            done = subprocess.run(command, cwd=ROOT, env=_ENVIRONMENT, check=False)
        failed += [name] if done.returncode else []
    return failed


def _filming_tools() -> list[str]:
    """Options for mypy, naming as modules the files that pyproject.toml excludes."""
    excluded = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["mypy"]["exclude"]
    names = [
        path.stem for path in sorted(ROOT.glob("tools/*.py")) if re.match(excluded, f"tools/{path.name}")
    ]
    return [f"--module=tools.{name}" for name in names]


def failures_side_by_side(pytest: list[str], others: list[dict[str, list[str]]]) -> list[str]:
    """Runs the tests in real time, and `others` in the time that they leave.

    The others can starve a test in real time, so a few that fail are run once more, alone, and are named.
    """
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor() as pool:
        listing = Path(folder, "failures")
        running = [pool.submit(failures, each, with_spare_time=True) for each in others]
        late = failures({"tests in real time": [*pytest, "-m", "real_time", f"--failures-to={listing}"]})
        failed = [name for each in running for name in each.result()]
        again = listing.read_text("utf-8").splitlines() if listing.exists() else []
    if late and 0 < len(again) <= _MOST_RUN_AGAIN:
        late = failures({"tests in real time, again and alone": [*pytest, *again]})
        if not late:
            print("\nThese failed on the busy machine, and passed alone. Find out why:", *again, sep="\n")
    return late + failed


def main() -> None:
    if {"--help", "-h"} & set(sys.argv[1:]):
        print(__doc__)
        return
    python = prepared_python(development=True)
    checks = {
        "lint": [python, "-m", "ruff", "check", "."],
        "format": [python, "-m", "ruff", "format", "--check", "."],
        "types": [python, "-m", "mypy"],
        "types of the filming tools": [python, "-m", "mypy", *_filming_tools()],
        "import rules": [str(Path(python).with_name("lint-imports"))],
    }
    # Alone, --thorough still means every test, so they run side by side as usual.
    is_whole = sys.argv[1:] in ([], ["--thorough"])
    pytest = [python, "-m", "pytest", *sys.argv[1:]]
    tests = {"tests": [*pytest, "-m", "not real_time", "-n", "2", "--dist", "worksteal"]}
    real_time = {"tests in real time": [*pytest, "-m", "real_time"]}
    if not is_whole:
        failed = failures(checks | {"tests": pytest})
    elif shutil.which("nice"):
        failed = failures_side_by_side(pytest, [checks, tests])
    else:
        failed = failures(checks | tests | real_time)
    if failed:
        sys.exit(f"\nFailed: {', '.join(failed)}.")
    print("\nAll checks passed.")


if __name__ == "__main__":
    main()
