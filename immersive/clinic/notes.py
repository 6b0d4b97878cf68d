"""Therapists' notes on a patient."""

from datetime import datetime
from typing import NamedTuple

from sqlalchemy import delete, insert, select

from immersive.clinic.database import Database, new_id, now
from immersive.clinic.tables import notes
from immersive.errors import UserError
from immersive.trail.model import plain_text

LONGEST_NOTE = 5000


class Note(NamedTuple):
    id: str
    at: datetime
    who: str
    text: str


def add_note(database: Database, patient_id: str, who: str, text: str, at: datetime | None = None) -> None:
    if len(text) > LONGEST_NOTE:
        raise UserError(f"A note takes up to {LONGEST_NOTE:,} characters; split it in two.")
    if not (text := plain_text(text)):
        raise UserError("The note is empty; write something first.")
    with database.writing() as connection:
        connection.execute(
            insert(notes).values(id=new_id(), patient_id=patient_id, at=at or now(), who=who, text=text)
        )


def notes_of(database: Database, patient_id: str) -> list[Note]:
    """The latest first."""
    query = select(*(notes.c[name] for name in Note._fields)).where(notes.c.patient_id == patient_id)
    with database.reading() as connection:
        return [Note(*row) for row in connection.execute(query.order_by(notes.c.at.desc()))]


def remove_note(database: Database, note_id: str) -> None:
    with database.writing() as connection:
        connection.execute(delete(notes).where(notes.c.id == note_id))
