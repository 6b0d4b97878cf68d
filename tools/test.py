"""Lint, types, import rules and tests: python3 tools/test.py [ARGUMENTS FOR PYTEST]"""

import subprocess
import sys
from pathlib import Path

from environment import ROOT, prepared_python


def main() -> None:
    python = prepared_python(development=True)
    checks = {
        "lint": [python, "-m", "ruff", "check", "."],
        "format": [python, "-m", "ruff", "format", "--check", "."],
        "types": [python, "-m", "mypy"],
        "import rules": [str(Path(python).with_name("lint-imports"))],
    }
    pytest = [python, "-m", "pytest"]
    if sys.argv[1:]:
        checks["tests"] = [*pytest, *sys.argv[1:]]
    else:
        checks["tests"] = [*pytest, "-m", "not real_time", "-n", "2", "--dist", "worksteal"]
        checks["tests in real time"] = [*pytest, "-m", "real_time"]
    failed = []
    for name, command in checks.items():
        print(f"\n== {name}", flush=True)
        if subprocess.call(command, cwd=ROOT):
            failed.append(name)
    if failed:
        sys.exit(f"\nFailed: {', '.join(failed)}.")
    print("\nAll checks passed.")


if __name__ == "__main__":
    main()
