"""Other commands of Immersive, each in a process of its own, so that none can hold up a stop."""

import asyncio
import json
import subprocess
import sys
from typing import Any

from immersive.errors import UserError
from immersive.files.folders import private_folder
from immersive.files.saving import open_private

_IMMERSIVE = [sys.executable, "-m", "immersive"]
_LONGEST = 300.0  # s


async def result_of(*arguments: object, patience: float | None = _LONGEST) -> dict[str, Any]:
    """What it prints with --json, which goes before any `--`."""
    words = [str(argument) for argument in arguments]
    words.insert(words.index("--") if "--" in words else len(words), "--json")
    process = await asyncio.create_subprocess_exec(
        *_IMMERSIVE,
        *words,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
    )
    try:
        printed, complaints = await asyncio.wait_for(process.communicate(), patience)
    except TimeoutError:
        process.kill()
        raise UserError(f"That took over {_LONGEST / 60:.0f} minutes; try a shorter one.") from None
    if process.returncode:
        last = complaints.decode(errors="replace").strip().rpartition("\n")[2]
        raise UserError(
            last if process.returncode == 2 else f"An error in the program stopped that ({last})."
        )
    found: dict[str, Any] = json.loads(printed)
    return found


def start_own_station() -> "subprocess.Popen[bytes]":
    """Apart from the console's terminal, so that it outlives a console that is killed."""
    with open_private(private_folder("console") / "station.log") as log:
        return subprocess.Popen(
            [*_IMMERSIVE, "station", "--own"],
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            start_new_session=True,
            creationflags=getattr(subprocess, "DETACHED_PROCESS", 0),
        )
