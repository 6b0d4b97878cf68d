"""Closes an episode of care, and opens it again after a mistake."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import date, datetime, time
from typing import Any, get_args

from sqlalchemy import Connection, select, update

from immersive.clinic import tables
from immersive.clinic.corrections import EDITED, log_correction
from immersive.clinic.database import Database, now
from immersive.clinic.episodes import Episode
from immersive.clinic.history import sessions_of
from immersive.clinic.home_programme import HomeExercise, check_home_programme
from immersive.clinic.intake import locked_episodes, stored_episode
from immersive.clinic.outcomes.results import read_results
from immersive.clinic.patients import Patient, patient_with_id
from immersive.errors import UserError, quoted
from immersive.files.shelf import key
from immersive.languages import Language
from immersive.trail.model import plain_text

REOPENED = "reopened"
LONGEST_COMMENT = 3000
LANGUAGES = {"en": "English", "nl": "Dutch", "de": "German", "es": "Spanish"}
REASONS = {
    "goals-met": "Goals met",
    "completed": "Course completed",
    "plateau": "No further progress",
    "referred": "Referred elsewhere",
    "unwell": "Too unwell to go on",
    "declined": "The patient chose to stop",
    "not-attending": "Did not attend",
    "other": "Another reason",
}


@dataclass(frozen=True)
class Discharge:
    """What the therapist writes at the end of an episode. In one that is still open, it is a draft."""

    reason: str = ""
    """A key of `REASONS`."""
    comment: str = ""
    home: Sequence[HomeExercise] = field(default_factory=list)
    language: Language = "en"
    """The language of the home programme."""
    with_someone: bool = False
    """Whether the patient must not stand or walk alone."""
    affected_side: str = ""
    """The patient's affected side, which `discharge` fills in."""

    @property
    def text(self) -> str:
        """All of it on one line, for the list of corrections."""
        words = [REASONS.get(self.reason, ""), self.comment]
        for each in self.home:
            words.append(", ".join(filter(None, [f"{each.instructions.title}: {each.dose}", each.remark])))
        words.append("With someone beside them" if self.with_someone else "")
        words.append(f"Sheet in {LANGUAGES[self.language]}" if self.home else "")
        return " · ".join(filter(None, words))

    @classmethod
    def of(cls, episode: Episode) -> "Discharge":
        return cls.of_stored(episode.discharge)

    @classmethod
    def of_stored(cls, stored: dict[str, Any]) -> "Discharge":
        return replace(cls(**stored), home=[HomeExercise(**each) for each in stored.get("home", ())])


def patient_and_episode(database: Database, episode_id: str) -> tuple[Patient, Episode]:
    """An episode and its patient, who has the affected side that they had in that episode."""
    table = tables.episodes
    with database.reading() as connection:
        owner = connection.scalar(select(table.c.patient_id).where(table.c.id == key(episode_id)))
    patient = patient_with_id(database, owner) if owner else None
    if not (patient and (found := [each for each in patient.episodes if each.id == key(episode_id)])):
        raise UserError("There is no such episode; it may have been withdrawn, or its patient erased.")
    return replace(patient, affected_side=found[0].affected_side(patient.affected_side)), found[0]


def save_draft(database: Database, episode: Episode, written: Discharge) -> None:
    """Saves a draft, so that a home programme can be printed and practised before the last visit."""
    with database.writing() as connection:
        _unchanged(connection, episode, is_closed=False)
        _set(connection, episode, discharge=_stored(written, is_draft=True))


def discharge_time(database: Database, episode: Episode, day: date) -> datetime:
    """The time of a discharge that is dated `day`: now for today, and the last minute of an earlier day.

    The day cannot be before a session or result of the episode, which the summary would still count.
    """
    today, began = now().date(), episode.at.date()
    if day == today:
        return now()
    if not began <= day < today:
        raise UserError(f"The discharge cannot be on {day}; choose a day from the intake, {began}, to today.")
    held = [each.at for each in sessions_of(database, episode.patient_id) if each.took_place]
    measured = [each.at for each in read_results(database, episode.patient_id)]
    for what, times in (("session", held), ("result", measured)):
        if later := [at.date() for at in times if day < at.date() <= today]:
            raise UserError(f"There is a {what} on {max(later)}, so the discharge cannot be before then.")
    return datetime.combine(day, time(23, 59)).astimezone()


def discharge(
    database: Database, episode: Episode, who: str, written: Discharge, at: datetime | None = None
) -> None:
    with database.writing() as connection:
        stored = stored_episode(_unchanged(connection, episode, is_closed=False), episode)
        at, patients = max(at or now(), stored.at), tables.patients
        side = connection.execute(select(patients.c.affected_side).where(patients.c.id == episode.patient_id))
        written = replace(written, affected_side=side.scalar_one())
        _set(connection, episode, discharged_at=at, discharged_by=who, discharge=_stored(written))


def correct_discharge(
    database: Database, episode: Episode, written: Discharge, who: str, reason: str
) -> None:
    with database.writing() as connection:
        _unchanged(connection, episode, is_closed=True)
        written = replace(written, affected_side=Discharge.of(episode).affected_side)
        if (new := _stored(written)) == episode.discharge:
            raise UserError("Nothing was changed; change something, or press Cancel.")
        _set(connection, episode, discharge=new)
        original = {"discharge": episode.discharge}
        log_correction(connection, episode.patient_id, "episode", episode.id, EDITED, original, who, reason)


def undo_discharge(database: Database, episode: Episode, who: str, reason: str) -> None:
    """Opens a closed episode again. What was written stays as a draft."""
    with database.writing() as connection:
        episodes = _unchanged(connection, episode, is_closed=True)
        if (stored := episodes[-1]).id != episode.id:
            raise UserError("The patient has a later episode, so this one cannot be opened again.")
        _set(connection, episode, discharged_at=None, discharged_by="")
        original = {name: getattr(stored, name) for name in ("discharged_at", "discharged_by", "discharge")}
        log_correction(connection, episode.patient_id, "episode", episode.id, REOPENED, original, who, reason)


def _unchanged(connection: Connection, episode: Episode, is_closed: bool) -> list[Episode]:
    """Refuses if the episode has changed meanwhile, and returns all the patient's episodes."""
    stored = stored_episode(episodes := locked_episodes(connection, episode.patient_id), episode)
    if stored.discharged_at and not is_closed:
        raise UserError(f"The patient has already been discharged by {stored.discharged_by}; see their page.")
    if is_closed and not stored.discharged_at:
        raise UserError("That episode is open again; see the patient's page.")
    if stored.discharge != episode.discharge:
        raise UserError("Someone has changed this discharge since this page showed it; reload the page.")
    return episodes


def _set(connection: Connection, episode: Episode, **columns: object) -> None:
    connection.execute(update(tables.episodes).where(tables.episodes.c.id == episode.id).values(columns))


def _stored(written: Discharge, is_draft: bool = False) -> dict[str, Any]:
    if written.reason not in REASONS and not (is_draft and not written.reason):
        raise UserError("A discharge needs its reason; choose one under 'Why it ends'.")
    if len(comment := plain_text(written.comment)) > LONGEST_COMMENT:
        raise UserError(f"The summary's text takes up to {LONGEST_COMMENT:,} characters; shorten it.")
    if written.language not in get_args(Language):
        raise UserError(f"There is no home programme in the language {quoted(written.language)}.")
    check_home_programme(written.home)
    home = [replace(each, remark=plain_text(each.remark)) for each in written.home]
    return asdict(replace(written, comment=comment, home=home))
