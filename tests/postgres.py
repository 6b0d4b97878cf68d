"""A PostgreSQL server of the tests' own, on a socket in its own folder."""

import os
import secrets
import shutil
import subprocess
import tempfile
from pathlib import Path

import psycopg


def programs():
    on_path = shutil.which("pg_ctl")
    found = [Path(on_path)] if on_path else sorted(Path("/usr/lib/postgresql").glob("*/bin/pg_ctl"))
    return found[-1].parent if found else None


class Postgres:
    def __init__(self):
        self._folder = Path(tempfile.mkdtemp(prefix="immersive-postgres-"))
        # It refuses to run as root.
        self._user = "nobody" if os.geteuid() == 0 else None
        if self._user:
            shutil.chown(self._folder, self._user)
        self._call(
            "initdb", "--no-sync", "--auth=trust", "--username=clinic", "--encoding=UTF8", "--no-locale"
        )
        self.start()

    def start(self):
        options = f"-c listen_addresses= -c unix_socket_directories={self._folder} -c fsync=off"
        self._call("pg_ctl", "start", "--wait", "--log", self._folder / "log", "-o", options)

    def crash(self):
        self._call("pg_ctl", "stop", "--mode=immediate")

    def close(self):
        self.crash()
        shutil.rmtree(self._folder)

    def new_database(self):
        name = f"clinic_{secrets.token_hex(4)}"
        with psycopg.connect(
            host=str(self._folder), user="clinic", dbname="postgres", autocommit=True
        ) as server:
            server.execute(f"CREATE DATABASE {name}")
        return f"postgresql://clinic@/{name}?host={self._folder}"

    def _call(self, program, *arguments):
        command = [programs() / program, "-D", self._folder / "data", *arguments]
        subprocess.run(command, user=self._user, cwd=self._folder, check=True, stdout=subprocess.DEVNULL)
