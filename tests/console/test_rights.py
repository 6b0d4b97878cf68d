"""Roles, the lock and the access log, as the console's pages meet them."""

import asyncio
import re
import shutil
import time
from pathlib import Path
from types import SimpleNamespace

import pytest
from fastapi import FastAPI
from sqlalchemy import delete, text, update

from immersive.clinic import tables
from immersive.clinic.accesses import entries_of
from immersive.clinic.backup import back_up, restore_backup
from immersive.clinic.export import export
from immersive.clinic.notes import add_note, notes_of
from immersive.clinic.patients import Patient, erase_patient, patient_with_id, save_patient
from immersive.clinic.plans import Plan, plans_of, remove_plan, save_plan
from immersive.console import pages
from immersive.console.access import Access, new_link
from immersive.console.acting import Actor, Refused
from immersive.console.clinic import Clinic
from immersive.console.pages.accesses import log_as_csv
from immersive.console.rights import LIVE, ROLES, ROUTES, TABLES, WORK, Right, route_of
from immersive.console.stations import Stations
from immersive.errors import UserError
from immersive.files.folders import private_folder
from immersive.session.plan import Step

SAMPLES = Path(__file__).parents[1] / "samples"
PASSPHRASE = "four quiet forest trails"
NAMES = {"administrator": "Ann Lee", "therapist": "Tom", "assistant": "Bo", "read-only": "Rae"}


@pytest.fixture
def clock():
    return [time.time()]


@pytest.fixture
def access(clock):
    """One account of each role, and a lock of 10 minutes."""
    shutil.copy(SAMPLES / "access-format-2.json", private_folder("console") / "access.json")
    return Access(lambda: clock[0])


def clinic_of(database, access):
    return Clinic(database, access, Stations(access), SimpleNamespace(names=()), {}, (), False)


def at_page(clinic, role, address="/patients/x"):
    """Signed in without the passphrase, whose check is slow on purpose."""
    name = NAMES[role]
    visitor = clinic.access.visitor(clinic.access._admit(name, name.lower().replace(" ", "-")))
    return clinic.acting_for(Actor(clinic.access, clinic.log, visitor, route_of(address)))


def is_allowed(work):
    try:
        asyncio.run(work)
    except Refused:
        return False
    except UserError as error:
        assert "does not answer" in str(error)
    return True


def test_every_page_download_and_table_has_a_declared_right(access):
    app = FastAPI(openapi_url=None)
    pages.add_downloads(app, clinic_of(None, access))
    assert {route.path for route in app.routes} | set(pages._PAGES) == set(ROUTES)
    assert set(tables.METADATA.tables) == set(TABLES)
    assert route_of("/files/new").right is Right.ADMINISTER
    folder = Path(pages.__file__).parents[2]
    source = "".join(path.read_text("utf-8") for path in (folder / "clinic").rglob("*.py"))
    assert [name for name in WORK if f"def {name}(" not in source] == []
    for path in Path(pages.__file__).parent.rglob("*.py"):
        around = re.findall(
            r"(?<!immersive\.)clinic\.database\b(?!\.(?:name|file)\b)|ui\.download\b", path.read_text("utf-8")
        )
        assert not around or path.name in ("frame.py", "stations_card.py", "backup_card.py"), path


def test_each_role_changes_only_what_it_may(database, access, tmp_path):
    def run(statement):
        def work(database):
            with database.writing() as connection:
                connection.execute(statement)

        return work

    clinic, allowed = clinic_of(database, access), {}
    for role in ROLES:
        save_patient(database, patient := Patient(f"Seen by {role}"))
        records = at_page(clinic, role).records
        attempts = {
            "read": (patient_with_id, patient.id),
            "note": (add_note, patient.id, role, "Walked well"),
            "correct": (run(update(tables.notes).values(text="Walked badly")),),
            "limit": (save_patient, Patient(patient.name, patient.id, settings={"speed_limit": 2})),
            "plan": (save_plan, Plan("Walk", [Step(exercise="stepping")], patient.id)),
            "export": (export, tmp_path / f"{role}.json", patient.id),
            "any SQL": (run(text("DELETE FROM levels")),),
            "clear the log": (run(delete(tables.accesses)),),
            "erase": (erase_patient, patient.id),
        }
        allowed[role] = [name for name, attempt in attempts.items() if is_allowed(records(*attempt))]
    assert allowed == {
        "administrator": list(attempts),
        "therapist": ["read", "note", "correct", "limit", "plan", "export"],
        "assistant": ["read", "note"],
        "read-only": ["read"],
    }
    assert not (notes_of(database, patient.id) or plans_of(database, patient.id))
    assert patient_with_id(database, patient.id).settings == {}


def test_everyone_can_stop_and_a_guard_steers_only_their_session_behind_the_lock(access, clock):
    clinic = clinic_of(None, access)
    access.add_station("Hall")
    gym, hall = clinic.stations.all()

    def asks(theirs, station=gym):
        requests = {name: ("command", {"name": name}) for name in ("stop", "pause", "go", "speed")}
        requests |= {kind: (kind, {"options": {}}) for kind in ("start", "limits", "setup", "new kind")}
        ask = theirs.stations.ask
        return " ".join(
            name for name, (kind, more) in requests.items() if is_allowed(ask(station, kind, **more))
        )

    live = {role: at_page(clinic, role, "/live") for role in ROLES}
    assert {role: asks(each) for role, each in live.items()} == {
        "administrator": "stop pause go speed start limits setup new kind",
        "therapist": "stop pause go speed start limits setup",
        "assistant": "stop pause go speed start",
        "read-only": "stop pause",
    }
    access.set_role("Tom", "read-only")
    assert asks(live["therapist"]) == "stop pause"

    clock[0] += 601
    assert {asks(each) for each in live.values()} == {"stop pause"}
    guard = live["assistant"]
    guard.actor.visitor.guarded.add("Gym")
    assert (asks(guard), asks(guard, hall)) == ("stop pause go speed", "stop pause")
    elsewhere = Actor(access, clinic.log, guard.actor.visitor, route_of("/patients/x"))
    assert guard.actor.route is LIVE and elsewhere.is_shut_out and not guard.actor.is_shut_out
    access.end_guarding("Gym")
    assert asks(guard) == "stop pause"


def test_the_lock_follows_use_and_the_link_does_not_open_it(access, clock):
    visitor = access.visitor(access.sign_in("bo", PASSPHRASE, "tablet"))
    for _ in range(3):
        clock[0] += 599
        access.touch(visitor)
    assert not access.is_locked(visitor)
    clock[0] += 600
    access.touch(visitor)
    with pytest.raises(UserError, match="is wrong"):
        access.unlock(visitor, "Bo", "a guess", "tablet")
    assert access.is_locked(visitor)
    page = Actor(access, None, visitor, LIVE)
    access.unlock(visitor, "Tom", PASSPHRASE, "tablet")
    # Nothing is done in Bo's name with Tom's rights.
    assert access.role_of(visitor) == "therapist" and not access.is_locked(visitor) and page.is_shut_out

    clock[0] = time.time()
    usual, recovering = (access.visitor(access.use_link(new_link(each))) for each in (False, True))
    assert access.is_locked(usual) and not access.is_locked(recovering)
    with pytest.raises(UserError, match="has been used"):
        access.use_link(f"recover.{new_link()}")
    access.set_lock(0)
    assert not access.is_locked(usual)


def test_a_sign_in_that_runs_out_keeps_its_stop(access, clock):
    cookie = access.sign_in("Bo", PASSPHRASE, "tablet")
    visitor = access.visitor(cookie)
    for _ in range(12 * 12):
        assert not access.is_locked(visitor)
        clock[0] += 300
        access.touch(visitor)
    assert access.visitor(cookie) and access.is_locked(visitor)
    access.unlock(visitor, "Bo", PASSPHRASE, "tablet")
    assert not access.is_locked(visitor)

    access.set_lock(0)
    visitor.guarded.add("Gym")
    clock[0] += 13 * 3600
    assert access.visitor(cookie) and access.role_of(visitor) == "assistant"
    access.end_guarding("Gym")
    assert not access.visitor(cookie) and not access.role_of(visitor)


def test_with_no_lock_a_sign_in_outlasts_a_session_that_another_browser_started(access, clock):
    access.set_lock(0)
    lapsed = access._admit("Tom", "tom")
    clock[0] += 3600
    cookie = access._admit("Bo", "bo")
    clock[0] += 11.5 * 3600
    for _ in range(2):
        access.note_sessions(True)
        clock[0] += 3600
        assert access.visitor(cookie) and not access.visitor(lapsed)
    access.note_sessions(False)
    assert not access.visitor(cookie)

    cookie = access._admit("Bo", "bo")
    access.note_sessions(True)
    clock[0] += 24 * 3600
    assert not access.visitor(cookie)


def test_sign_ins_are_told_without_what_was_typed_and_endless_guesses_are_not(access):
    told = []
    access.on_sign_in = lambda *line: told.append(line)
    cookie = access.sign_in("bo", PASSPHRASE, "tablet")
    access.unlock(access.visitor(cookie), "tom", PASSPHRASE, "tablet")
    access.sign_out(cookie)
    for name in ("bo", *[PASSPHRASE] * 7):
        with pytest.raises(UserError):
            access.sign_in(name, "a guess", "hall")
    assert told == [
        ("Bo", "Signed in, from tablet"),
        ("Tom", "Unlocked, from tablet"),
        ("Tom", "Signed out"),
        ("Bo", "Failed attempt, from hall"),
        *[("Unknown name", "Failed attempt, from hall")] * 4,
    ]


def test_signing_out_ends_a_sign_in_that_the_lock_would_keep(access):
    visitor = access.visitor(cookie := access.sign_in("Bo", PASSPHRASE, "tablet"))
    visitor.guarded.add("Gym")
    access.sign_out(cookie)
    assert not access.role_of(visitor)


def test_a_clinic_cannot_lock_itself_out(data_folder):
    access = Access()
    with pytest.raises(UserError, match="No one could open"):
        access.set_lock(10)
    with pytest.raises(UserError, match="first account"):
        access.add_account("Bo", PASSPHRASE, "assistant")
    access.add_account("Ann", PASSPHRASE, "administrator")
    access.set_lock(10)
    for change in (lambda: access.set_role("ANN", "therapist"), lambda: access.remove_account("ann")):
        with pytest.raises(UserError, match="Ann is the only administrator"):
            change()
    access.add_account("Bo", PASSPHRASE, "administrator")
    access.remove_account("Ann")
    assert (Access().roles, Access().lock_minutes) == ({"Bo": "administrator"}, 10)


def test_released_accounts_keep_their_rights_and_their_link(data_folder):
    shutil.copy(SAMPLES / "access-format-1.json", private_folder("console") / "access.json")
    access = Access()
    assert not access.is_locked(access.visitor(access.use_link(new_link())))
    access.set_account("Kim", PASSPHRASE)
    assert Access().roles == {"Ann Lee": "administrator", "Kim": "administrator"}
    assert Access().stations == {"Gym": "sample"} and Access().sign_in("Ann Lee", PASSPHRASE, "")


def test_a_name_is_taken_once_and_a_new_passphrase_keeps_the_role(access):
    for name in ("ANN LEE", "ann-lee", " Ann  Lee.", "therapist"):
        with pytest.raises(UserError, match=r"already an account 'Ann Lee'|this computer's link"):
            access.add_account(name, "another long phrase", "assistant")
    here, there = (access.visitor(access.sign_in("Bo", PASSPHRASE, "")) for _ in range(2))
    access.change_passphrase("BO", "another long phrase", stays=here)
    assert (access.role_of(here), access.role_of(there)) == ("assistant", None)
    access.set_account("Bo", "a third long phrase")
    assert access.role_of(access.visitor(access.sign_in("Bo", "a third long phrase", ""))) == "assistant"


@pytest.mark.parametrize(
    "passphrase",
    [
        *(blank * 12 for blank in " \t\u00a0\u200b"),
        *("word" + " " * 8, "a" * 12, "123456789012", "qwertyuiopas", "sunny sunny sunny"),
        *("Password1234", "Maria Lindqvist", "maria lindqvist 1"),
    ],
)
def test_what_anyone_would_guess_is_no_passphrase(access, passphrase):
    with pytest.raises(UserError, match=r"12 to 200|too easy"):
        access.set_account("Maria Lindqvist", passphrase)


def test_the_log_has_each_patient_once_names_none_and_outlasts_erasure_and_restore(
    database, access, tmp_path
):
    clinic, eve, max_ = clinic_of(database, access), Patient("Eve Stone"), Patient("Max Reed")
    for patient in (eve, max_):
        save_patient(database, patient)
    save_plan(database, plan := Plan("Walk", [Step(exercise="stepping")], max_.id))
    back_up(database, tmp_path / "before.zip")
    bo, rae, tom, ann = (
        at_page(clinic, role) for role in ("assistant", "read-only", "therapist", "administrator")
    )

    async def work():
        for _ in range(20):
            await bo.records(patient_with_id, eve.id)
            await bo.records(lambda database: notes_of(database, eve.id))
        await bo.records(add_note, eve.id, "Bo", "Eve Stone walked well")
        with pytest.raises(Refused):
            await rae.records(add_note, eve.id, "Rae", "Refused")
        await tom.records(remove_plan, plan.id)
        await ann.records(erase_patient, eve.id)
        await clinic.log.store()

    asyncio.run(work())
    restore_backup(database, tmp_path / "before.zip", True)
    *lines, erasure = [each[1:] for each in entries_of(database)[::-1]]
    assert lines == [
        ("Bo", "read", "Patient's page", eve.id),
        ("Bo", "changed", "Added note", eve.id),
        ("Tom", "changed", "Removed plan", max_.id),
    ]
    assert erasure == ("Ann Lee", "changed", "Erased the patient", eve.id)
    assert [each.who for each in entries_of(database, max_.id)] == ["Tom"]
    assert len(entries_of(database, eve.id, "Bo")) == 2
    exported = log_as_csv(database, "", "").decode("utf-8-sig")
    assert len(exported.splitlines()) == 5 and "Eve" not in exported and "Max" not in exported


def test_lines_wait_while_the_database_is_away(database, access):
    def away():
        raise UserError("It is away.")

    log = clinic_of(SimpleNamespace(writing=away), access).log
    log.note("=Bo", "exported", "Records")
    with pytest.raises(UserError):
        asyncio.run(log.store())
    log._database = database
    asyncio.run(log.store())
    assert "'=Bo" in log_as_csv(database, "", "").decode()
