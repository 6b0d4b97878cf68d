"""The log of corrections: what a record said before, and who changed it, when and why."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from sqlalchemy import Connection, insert, or_, select, update

from immersive.clinic import tables
from immersive.clinic.database import Database, new_id, now
from immersive.errors import UserError
from immersive.files.shelf import key
from immersive.trail.model import plain_text

EDITED, STRUCK, RESTORED, MOVED, REDATED = "edited", "struck out", "put back", "moved", "redated"
STRIKE_REASONS = ("Entered by mistake", "Entered twice", "Wrong patient", "A test of the equipment")
EDIT_REASONS = ("Typing mistake", "Wrong date", "Something was missing")
MOVE_REASONS = ("The wrong patient was chosen", "The patient has two records")
DATE_REASONS = ("The computer's clock was wrong",)
RESTORE_REASONS = ("Struck out by mistake",)
LONGEST_REASON = 300
_COMMON_REASONS = {*STRIKE_REASONS, *EDIT_REASONS, *MOVE_REASONS, *DATE_REASONS, *RESTORE_REASONS}
_ERASED_REASON = "The reason was erased with another patient's records"


@dataclass(frozen=True)
class Correction:
    """One change of one record."""

    id: str
    patient_id: str
    """The patient to whom the record belongs now."""
    at: datetime
    who: str
    kind: str
    record_id: str
    action: str
    reason: str
    original: dict[str, Any]
    """The record's columns that changed, as they were. Times are in ISO 8601."""
    moved_from: str | None = None
    moved_to: str | None = None
    """Patients' ids, unless one of the two has been erased."""
    may_name_others: bool = False
    """Whether its reason must stay within the clinic."""


def checked_reason(reason: str | None) -> str:
    if not (reason := " ".join(plain_text(reason or "").split())):
        raise UserError("A correction needs a reason; choose or type one.")
    if len(reason) > LONGEST_REASON:
        raise UserError(f"A reason takes up to {LONGEST_REASON} characters; shorten it.")
    return reason


def log_correction(
    connection: Connection,
    patient_id: str,
    kind: str,
    record_id: str,
    action: str,
    original: Mapping[str, Any],
    who: str,
    reason: str,
) -> None:
    """Logs one correction. Call it in the transaction that makes the change."""
    reason = checked_reason(reason)
    named = None if reason in _COMMON_REASONS else _patient_named_in(connection, reason, patient_id)
    made = _add(connection, patient_id, kind, record_id, action, original, who, "" if named else reason)
    if named:
        connection.execute(
            insert(tables.mentions).values(correction_id=made, patient_id=named, reason=reason)
        )


def log_move(
    connection: Connection, giver: str, receiver: str, kind: str, record_id: str, who: str, reason: str
) -> None:
    """Logs a record's move between two patients.

    The link between them, and any typed reason, are kept only as long as both patients are.
    """
    reason = checked_reason(reason)
    hand_over_history(connection, giver, receiver, record_id)
    made = _add(
        connection, receiver, kind, record_id, MOVED, {}, who, reason if reason in _COMMON_REASONS else ""
    )
    mention = {"correction_id": made, "patient_id": giver, "receiver_id": receiver, "reason": reason}
    connection.execute(insert(tables.mentions).values(mention))


def hand_over_history(connection: Connection, giver: str, receiver: str, record_id: str) -> None:
    """Moves a record's corrections to its new patient.

    Typed reasons may be about `giver`, so they are erased with that patient.
    """
    table = tables.corrections
    for row in connection.execute(select(table).where(table.c.record_id == record_id)).all():
        is_typed = row.reason and row.reason not in _COMMON_REASONS
        if is_typed:
            mention = {"correction_id": row.id, "patient_id": giver, "reason": row.reason}
            connection.execute(insert(tables.mentions).values(mention))
        handed = {"patient_id": receiver, "reason": "" if is_typed else row.reason}
        connection.execute(update(table).where(table.c.id == row.id).values(handed))


def corrections_of(database: Database, patient_id: str) -> list[Correction]:
    """A patient's corrections, the earliest first.

    They include the moves by which records left this patient.
    """
    with database.reading() as connection:
        return read_corrections(connection, patient_id)


def read_corrections(connection: Connection, patient_id: str) -> list[Correction]:
    table, mentions = tables.corrections, tables.mentions
    gave = select(mentions.c.correction_id).where(
        mentions.c.patient_id == patient_id, mentions.c.receiver_id.is_not(None)
    )
    more = mentions.c.reason.label("mention"), mentions.c.patient_id.label("other"), mentions.c.receiver_id
    query = select(table, *more).select_from(table.outerjoin(mentions))
    query = query.where(or_(table.c.patient_id == patient_id, table.c.id.in_(gave)))
    return [
        Correction(
            **{column.name: row[column.name] for column in table.c if column.name != "reason"},
            reason=row["reason"] or row["mention"] or _ERASED_REASON,
            moved_from=row["other"] if row["receiver_id"] else None,
            moved_to=row["receiver_id"],
            may_name_others=bool(row["mention"] and not row["reason"]),
        )
        for row in connection.execute(query.order_by(table.c.at, table.c.id)).mappings()
    ]


def _add(
    connection: Connection,
    patient_id: str,
    kind: str,
    record_id: str,
    action: str,
    original: Mapping[str, Any],
    who: str,
    reason: str,
) -> str:
    row = {"id": (made := new_id()), "patient_id": patient_id, "at": now(), "who": who, "reason": reason}
    kept = {name: value.isoformat() if isinstance(value, date) else value for name, value in original.items()}
    connection.execute(
        insert(tables.corrections).values(**row, kind=kind, record_id=record_id, action=action, original=kept)
    )
    return made


def _patient_named_in(connection: Connection, reason: str, besides: str) -> str | None:
    """Another patient whose whole name is in the reason, or None. Of several, the longest name wins."""
    table, words = tables.patients, f"-{key(reason)}-"
    rows = connection.execute(select(table.c.key, table.c.id).where(table.c.id != besides))
    found = [(len(name), each) for name, each in rows if f"-{name}-" in words or f"-{name}s-" in words]
    return max(found)[1] if found else None
