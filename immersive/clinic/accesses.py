"""The log of who read, changed or exported each record. It knows patients by their ids alone."""

import getpass
import logging
from collections.abc import Collection, Sequence
from datetime import datetime
from typing import Literal, NamedTuple

from sqlalchemy import Connection, insert, select, union

from immersive.clinic import tables
from immersive.clinic.database import Database, Unavailable, new_id, now

Action = Literal["read", "changed", "exported", "printed", "sign-in", "managed"]
"""The last is for accounts, the lock, stations, the set-up of backups and the log itself."""

_log = logging.getLogger(__name__)


class Entry(NamedTuple):
    """One line of the access log: who did what to a record, and when."""

    at: datetime
    who: str
    action: Action
    what: str
    patient_id: str | None = None
    """None for the clinic as a whole."""


def computer_user(through: str = "command line") -> str:
    """The name to log for this computer's user, outside the console, where there are no accounts."""
    try:
        return f"{getpass.getuser()} ({through})"
    except (OSError, KeyError, ImportError):
        return f"Someone ({through})"


def log_access(
    database: Database, patient_id: str | None, action: Action, what: str, through: str = "command line"
) -> None:
    """Logs an access by this computer's user.

    Records that cannot be written to can still be read, with a warning.
    """
    try:
        with database.writing() as connection:
            add_entries(connection, [Entry(now(), computer_user(through), action, what, patient_id)])
    except Unavailable as error:
        _log.warning("This is missing from the access log: %s", error)


def add_entries(connection: Connection, entries: Sequence[Entry]) -> None:
    if entries:
        connection.execute(insert(tables.accesses), [{"id": new_id(), **each._asdict()} for each in entries])


def entries_of(
    database: Database, patient_id: str | None = None, who: str | None = None, most: int | None = None
) -> list[Entry]:
    """The log's entries, the latest first.

    A patient's include whatever exported or changed the whole clinic.
    """
    columns = tables.accesses.c
    query = select(*(columns[name] for name in Entry._fields)).order_by(columns.at.desc(), columns.id)
    if patient_id:
        of_all = columns.patient_id.is_(None) & columns.action.in_(("exported", "changed"))
        query = query.where((columns.patient_id == patient_id) | of_all)
    if who:
        query = query.where(columns.who == who)
    with database.reading() as connection:
        return [Entry(*row) for row in connection.execute(query.limit(most))]


def people_in_log(database: Database) -> list[str]:
    with database.reading() as connection:
        return sorted(connection.scalars(select(tables.accesses.c.who).distinct()), key=str.casefold)


def patients_for_log(database: Database) -> dict[str, str]:
    """Each patient's present name, by id. Erased patients come last, under their ids."""
    patients = tables.patients.c
    with database.reading() as connection:
        rows = connection.execute(select(patients.id, patients.name).order_by(patients.key))
        names = {row.id: row.name for row in rows}
        erased = connection.scalars(select(tables.erasures.c.id))
        return names | {each: f"Erased patient {each}" for each in erased}


def owners(connection: Connection, ids: Collection[str], with_erased: bool = False) -> set[str]:
    """The patients who have these ids, or to whom records with these ids belong."""
    if not ids:
        return set()
    patients, sessions, episodes = tables.patients.c, tables.sessions, tables.episodes
    queries = [
        select(patients.id).where(patients.id.in_(ids)),
        select(sessions.c.patient_id).join(tables.runs).where(tables.runs.c.id.in_(ids)),
        select(episodes.c.patient_id).join(tables.goals).where(tables.goals.c.id.in_(ids)),
    ]
    if with_erased:
        queries.append(select(tables.erasures.c.id).where(tables.erasures.c.id.in_(ids)))
    for table in tables.METADATA.sorted_tables:
        if "id" in table.c and "patient_id" in table.c and table is not tables.accesses:
            queries.append(select(table.c.patient_id).where(table.c.id.in_(ids)))
    return set(filter(None, connection.scalars(union(*queries))))
