"""The latest estimate of a patient's ability in each exercise, and the incidents that qualify it.

Each is kept with the run that ended on it. So it goes where that session is moved, and counts for nothing
once that is struck out.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

from sqlalchemy import Connection, select

from immersive.adaptation.ability import Estimate
from immersive.clinic import tables
from immersive.clinic.clock import is_ahead
from immersive.clinic.debriefs import unattributed_incidents
from immersive.clinic.episodes import Episode, within

Estimates = Mapping[str, Mapping[str, float]]
"""By track, a `level`, its `spread`, and how many `levels` there were."""


@dataclass(frozen=True)
class DatedEstimate:
    """A track's estimate, with the time of the exercise that gave it."""

    estimate: Estimate
    at: datetime
    levels: int
    """How many levels the exercise had at that time."""


@dataclass(frozen=True)
class Ability:
    """What is known of a patient in one variant of an exercise, beside its levels."""

    exercise: str
    variant: str
    tracks: dict[str, DatedEstimate] = field(default_factory=dict)
    incident: str = ""
    """Fall or near-fall, if its last session had one that has not lowered its levels yet."""

    def after_run(self, estimates: Estimates | None, at: datetime, seconds: float) -> "Ability":
        """The ability after one more run.

        With no `estimates`, the levels were chosen in another way, and earlier estimates are outdated.
        """
        kept = {} if estimates is None and seconds else self.tracks
        new = {
            track: DatedEstimate(Estimate(each["level"], each["spread"]), at, int(each["levels"]))
            for track, each in (estimates or {}).items()
        }
        return Ability(self.exercise, self.variant, kept | new)

    def after_incident(self, incident: str, levels: Mapping[str, int]) -> "Ability":
        tracks = {
            track: replace(each, estimate=each.estimate.after_near_fall(levels[track]))
            for track, each in self.tracks.items()
            if track in levels
        }
        return Ability(self.exercise, self.variant, self.tracks | tracks, incident)


def ability_in(abilities: Collection[Ability], exercise: str, variant: str) -> Ability:
    found = (each for each in abilities if (each.exercise, each.variant) == (exercise, variant))
    return next(found, Ability(exercise, variant))


def with_ability(abilities: Collection[Ability], new: Ability) -> list[Ability]:
    others = [each for each in abilities if (each.exercise, each.variant) != (new.exercise, new.variant)]
    return [*others, new] if new.tracks or new.incident else others


def abilities_of(connection: Connection, patient_id: str, episodes: Sequence[Episode]) -> list[Ability]:
    """A patient's abilities within the latest episode."""
    runs, sessions = tables.runs, tables.sessions
    columns = [runs.c[name] for name in ("session_id", "at", "exercise", "variant", "seconds", "levels")]
    query = select(*columns, runs.c.first_levels, runs.c.figures["estimates"].label("estimates"))
    query = query.join(sessions).where(sessions.c.patient_id == patient_id, sessions.c.struck_at.is_(None))
    rows = within(episodes, episodes[-1] if episodes else None, connection.execute(query))
    incidents, found = unattributed_incidents(connection, patient_id), list[Ability]()
    for run in sorted(rows, key=lambda run: (not is_ahead(run.at), run.at)):
        if run.first_levels:
            known = ability_in(found, run.exercise, run.variant).after_run(run.estimates, run.at, run.seconds)
            if incident := incidents.get(run.session_id):
                known = known.after_incident(incident, run.levels)
            found = with_ability(found, known)
    return found
