"""Real kills, a real full disk, and a real server that crashes."""

import json
import random
import shutil
import subprocess
import sys
import time
from contextlib import ExitStack, closing
from dataclasses import replace

import pytest

from immersive.cli.main import run
from immersive.clinic.database import Database
from immersive.clinic.delivery import CUT_OFF, deliver
from immersive.clinic.history import details_of, latest_session, sessions_of
from immersive.clinic.patients import Patient, find_patient, save_patient
from immersive.clinic.reports.session import session_report
from immersive.session.host import Host
from immersive.session.journal import Journal, journal_folder, read_journal
from immersive.session.plan import Step
from immersive.station.plans import prepare_step
from immersive.station.running import run_exercise
from immersive.station.visit import Visit
from tests.desktop import running

PLAY = ["play", "turning", "--display", "none", "--patient", "Ann", "--level", "1"]
IMMERSIVE = [sys.executable, "-m", "immersive"]


def stored(database):
    past = latest_session(database)
    return past.runs[0], details_of(database, past.runs[0].id).segments


def test_a_kill_loses_no_segment_that_was_announced(database, capfd):
    with running([*IMMERSIVE, *PLAY, "--seconds", "80000"], stdout=subprocess.PIPE, text=True) as process:
        lines = [process.stdout.readline() for _ in range(3)]
        assert not deliver(database) and not sessions_of(database, find_patient(database, "Ann").id)
        time.sleep(random.Random(database.name[:3]).uniform(0, 0.1))
        process.kill()
        announced = int([*lines, *process.stdout][-1].split()[0])
    assert not deliver(database) and not list(journal_folder().iterdir())
    past, segments = stored(database)
    assert past.ending == CUT_OFF and len(segments) >= announced >= 3
    assert run(["replay", "--display", "none", "--json"]) == 0
    assert json.loads(capfd.readouterr().out)["segments"] == segments


def test_a_kill_after_any_write_finds_each_segment_with_the_progress_that_replays_it(monkeypatch):
    put, counts = Journal._put, set()

    def put_and_read(journal, lines):
        put(journal, lines)
        if found := read_journal(journal.path):
            counts.add((len(found.segments), found.progress.get("segments", 0)))

    monkeypatch.setattr(Journal, "_put", put_and_read)
    assert run([*PLAY, "--seconds", "30"]) == 0
    assert len(counts) > 2 and all(segments == replayed for segments, replayed in counts)


def test_a_kill_on_either_side_of_the_commit_stores_it_just_once(database):
    """The hook only chooses the moment."""
    script = """if True:
        import os, sys
        from immersive.cli.main import run
        from immersive.clinic import delivery
        setattr(delivery, sys.argv[1], lambda *_: os.kill(os.getpid(), 9))
        run(sys.argv[2:])"""
    for moment, command in (("set_levels", [*PLAY, "--seconds", "30"]), ("remove_journal", ["patient"])):
        assert subprocess.run([sys.executable, "-c", script, moment, *command], check=False).returncode == -9
    whole = read_journal(next(journal_folder().glob("*.journal")))
    assert not deliver(database)
    assert stored(database)[1] == list(whole.segments.values()) != []
    assert len(sessions_of(database, find_patient(database, "Ann").id)) == 1


@pytest.mark.parametrize(
    ("exercise", "seconds", "kept"), [("ten-metre", 25, "assessment"), ("stepping", 14, "gait")]
)
def test_one_that_is_cut_off_keeps_its_timed_result_and_its_gait(exercise, seconds, kept):
    with closing(Database()) as database:
        save_patient(database, patient := Patient("Ann", simulated=True, profile="able"))
        step = Step(exercise=exercise, on_treadmill=kept == "gait", settings={"walk_trials": "5"})
        with ExitStack() as stack:
            prepared = prepare_step(patient, step, seconds, 0, display="none")
            prepared.request = replace(prepared.request, seconds=seconds)
            whole = run_exercise(stack, prepared, None, Visit(database, patient), Host()).results
        (path,) = journal_folder().glob("*.journal")
        path.write_bytes(path.read_bytes().partition(b'{"kind":"end"')[0])
        assert not deliver(database)
        past = latest_session(database)
        found = details_of(database, past.runs[0].id).results
        assert past.runs[0].ending == CUT_OFF and found[kept] == whole.as_json()[kept]
        assert len(find_patient(database, "Ann").walks) == (kept == "assessment")
        assert ("Cadence" if kept == "gait" else "Not complete, 1 of 5 trials") in session_report(
            database, past.id
        )


def test_a_journal_reads_wherever_it_is_cut(tmp_path, pytestconfig):
    whole = (pytestconfig.rootpath / "tests" / "samples" / "run-format-1.journal").read_bytes().rstrip(b"\0")
    for end in random.Random(0).sample(range(len(whole)), 100):
        (path := tmp_path / "cut.journal").write_bytes(whole[:end] + bytes(100))
        lines, found = whole[:end].split(b"\n")[:-1], read_journal(path)
        assert len(found.decisions if found else []) == sum(b'"kind":"decision"' in line for line in lines)


def test_a_damaged_journal_stays_and_holds_up_no_other(pytestconfig):
    shutil.copy(pytestconfig.rootpath / "tests" / "samples" / "run-format-1.journal", journal_folder())
    (bad := journal_folder() / "0.journal").write_text('{"kind": "start", "format": 1}\n')
    with closing(Database()) as database:
        assert [str(bad) in problem for problem in deliver(database)] == [True]
        assert bad.exists() and stored(database)[1]


def test_a_disk_that_fills_loses_no_segment(tmp_path, data_folder):
    if not shutil.which("unshare") or subprocess.run(["unshare", "-rm", "true"], check=False).returncode:
        pytest.skip("needs the program unshare, and the right to use it")
    (disk := tmp_path / "disk").mkdir()
    # The raw samples fill it long before the session ends.
    script = f"""mount -t tmpfs -o size=1340k none '{disk}' && export IMMERSIVE_HOME='{disk}'
        "$@" --seconds 200 --json; ! "$@" --seconds 1 && cp -r '{disk}'/. '{data_folder}'"""
    done = subprocess.run(
        ["unshare", "-rm", "sh", "-c", script, "sh", *IMMERSIVE, *PLAY],
        capture_output=True,
        text=True,
        check=True,
    )
    assert all(words in done.stderr for words in ("The disk is full", "safe on this station", "make room"))
    with closing(Database()) as database:
        assert not deliver(database)
        assert stored(database)[1] == json.loads(done.stdout)["segments"] and len(stored(database)[1]) > 10


def test_a_server_that_crashes_gets_the_session_when_it_is_back(postgres, monkeypatch):
    monkeypatch.setenv("IMMERSIVE_DATABASE", url := postgres.new_database())
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with running([*IMMERSIVE, *PLAY, "--seconds", "80000"], **pipes) as process:
        process.stdout.readline()
        postgres.crash()
        try:
            process.stdout.readline()
            process.terminate()
            printed, complaints = process.communicate(timeout=60)
        finally:
            postgres.start()
    assert process.returncode == 0 and "safe on this station" in complaints
    with closing(Database(url)) as database:
        assert not deliver(database)
        assert (
            f"recorded as session {latest_session(database).id}" in printed and len(stored(database)[1]) >= 2
        )
