"""Checks and stores the results that a therapist types."""

import math
import re
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta

from sqlalchemy import Connection, insert, select, update

from immersive.clinic import tables
from immersive.clinic.clock import is_ahead
from immersive.clinic.database import Database, now
from immersive.clinic.episodes import Episode, episode_at, episodes_of
from immersive.clinic.outcomes.comparing import comparisons
from immersive.clinic.outcomes.conditions import CONDITIONS
from immersive.clinic.outcomes.doubting import doubts_of
from immersive.clinic.outcomes.measures import Measure, measure_named
from immersive.clinic.outcomes.results import Result, results_of
from immersive.clinic.walks import Walk
from immersive.errors import UserError, quoted
from immersive.exercises.timed.plausibility import speed_doubts
from immersive.files.quantities import read_quantity

UNABLE = "unable"
SURFACES = {"overground": "Overground", "treadmill": "On a treadmill"}
SHORTEST_CORRIDOR, LONGEST_CORRIDOR = 5, 100  # m
_EARLIEST = date(2000, 1, 1)


def read_value(measure: Measure, typed: str | float) -> float:
    """Reads a number in the measure's unit, a ten-metre walk's time such as "12.5 s", or "unable"."""
    words = str(typed).strip().lower()
    if words == UNABLE:
        if not measure.can_be_unable:
            raise UserError(f"{measure.name} has no score for a patient who is unable; {_range(measure)}.")
        return 0.0
    if measure.unit in ("m/s", "m", "s"):
        value = read_quantity(words, measure.unit)
    else:
        bare = re.sub(rf"(/|out of|of)\s*{measure.high:g}$", "", words.removesuffix(measure.unit).strip())
        value = read_quantity(bare.strip(), "")
    if value is None and measure.unit == "m/s" and (seconds := read_quantity(words, "s")):
        value = 10 / seconds
    if value is None or not math.isfinite(value) or not measure.low <= value <= measure.high:
        raise UserError(f"{measure.name} cannot be {quoted(str(typed).strip())}; {_range(measure)}.")
    if measure.typed_as in ("total", "count") and not measure.decimals and value != round(value):
        raise UserError(f"{measure.name} cannot be {value:g}; {_range(measure)}.")
    return value + 0.0


def _range(measure: Measure) -> str:
    is_whole = measure.typed_as in ("total", "count") and not measure.decimals
    words = (
        f"give {'a whole number from ' if is_whole else ''}{measure.low:g} to {measure.high:g} {measure.unit}"
    )
    if measure.unit == "m/s":
        words += f", or a time from {10 / measure.high:g} s to {10 / measure.low:g} s"
    return f"{words}, or '{UNABLE}'" if measure.can_be_unable else words


def read_date(typed: str | date | None) -> date:
    """Reads a typed date, which is today if none is given."""
    today = now().date()
    try:
        on = date.fromisoformat(typed.strip()) if isinstance(typed, str) else typed or today
    except ValueError:
        raise UserError(f"{quoted(str(typed))} is not a whole date; give one such as {today}.") from None
    if not _EARLIEST <= on <= today:
        raise UserError(f"The test cannot have been on {on}; choose a day from {_EARLIEST.year} to today.")
    return on


def checked_conditions(measure: Measure, given: Mapping[str, str | None]) -> dict[str, str]:
    """Checks the conditions, and returns them without those that are empty."""
    found = {key: value.strip().lower() for key, value in given.items() if value}
    for key, value in found.items():
        if key not in measure.conditions:
            name = CONDITIONS[key].label.lower() if key in CONDITIONS else quoted(key)
            raise UserError(f"{measure.name} is recorded without the {name}; leave that out.")
        label, choices = CONDITIONS[key]
        if value not in choices:
            raise UserError(
                f"The {label.lower()} cannot be {quoted(value)}; choose from {', '.join(choices)}."
            )
    return found


def new_result(
    measure: str,
    value: str | float,
    on: str | date | None = None,
    conditions: Mapping[str, str | None] | None = None,
    who: str = "",
    surface: str = "overground",
    corridor_m: float | None = None,
) -> Result:
    """Makes a result without storing it, and refuses one that is impossible.

    A datetime for `on` is taken as it is.
    """
    kind = measure_named(measure)
    number, known = read_value(kind, value), checked_conditions(kind, conditions or {})
    _check_course(kind, surface, corridor_m)
    if isinstance(on, datetime):
        at = on.astimezone()
    else:
        day = read_date(on)
        at = now() if day == now().date() else datetime.combine(day, time(12)).astimezone()
    if not kind.walk_test:
        return Result(kind, number, at, known, who=who)
    if kind.countdown_s:
        metres, seconds, speed = number, float(kind.countdown_s), number / kind.countdown_s
    else:
        metres, seconds, speed = (10.0, round(10 / number, 9), number) if number else (0.0, 0.0, 0.0)
    walk = Walk(at, kind.walk_test, surface, "therapist", metres, seconds, speed, conditions=known, who=who)
    return Result.of_walk(replace(walk, corridor_m=corridor_m, fast=kind.key == "ten-metre-fast"))


def _check_course(measure: Measure, surface: str, corridor_m: float | None) -> None:
    if surface not in SURFACES:
        raise UserError(f"A walk cannot be on {quoted(surface)}; choose from {', '.join(SURFACES)}.")
    if surface != "overground" and not measure.walk_test:
        raise UserError(f"{measure.name} is not done on a treadmill; leave that out.")
    if corridor_m is None:
        return
    if measure.typed_as != "distance" or surface != "overground":
        raise UserError("Only a two- or six-minute walk overground has a corridor's length; leave that out.")
    if not SHORTEST_CORRIDOR <= corridor_m <= LONGEST_CORRIDOR:
        limits = f"{SHORTEST_CORRIDOR} to {LONGEST_CORRIDOR} m"
        raise UserError(f"The corridor's length takes a number from {limits}.")


def with_trials(result: Result, metres: float, times: Sequence[float]) -> Result:
    """A ten-metre walk whose speed is the mean of these trials', each timed over `metres`."""
    speeds = [metres / each for each in times]
    speed = read_value(result.measure, statistics.fmean(speeds))
    doubts = speed_doubts(speeds, result.measure.walk_test, bool(result.walk and result.walk.fast))
    return changed(
        result,
        distance_m=float(metres),
        seconds=round(metres / speed, 9),
        speed_mps=speed,
        trials=len(times),
        doubts=[each.reason for each in doubts],
    )


def changed(result: Result, **fields: object) -> Result:
    """A copy with other values in some fields, which are its walk's if it is one."""
    if result.walk:
        return Result.of_walk(replace(result.walk, **fields))  # type: ignore[arg-type]
    return replace(result, **fields)  # type: ignore[arg-type]


def placed(connection: Connection, patient_id: str, result: Result) -> Result:
    """The result with times that put it after whatever its day already has, an intake included."""
    others = [each for each in results_of(connection, patient_id) if each.id != result.id]
    times = [each.at for each in others] + [each.at for each in episodes_of(connection, patient_id)]
    that_day = [each for each in times if each.date() == result.at.date() and not is_ahead(each)]
    # A coarse clock may give two entries one time.
    entered = [each.entered_at + timedelta(microseconds=1) for each in others if each.entered_at]
    entered_at = max([now(), *(each for each in entered if not is_ahead(each))])
    return changed(result, at=max([result.at, *that_day]), entered_at=entered_at)


def checked(connection: Connection, patient_id: str, result: Result) -> Result:
    """The result with its doubts.

    A new one is also `placed`, and one that was entered before is judged afresh.
    """
    result = changed(result, doubts=[]) if result.entered_at else placed(connection, patient_id, result)
    others = [each for each in results_of(connection, patient_id) if each.id != result.id]
    earlier = [each for each in others if each.order < result.order]
    return changed(result, doubts=doubts_of(result, earlier, episodes_of(connection, patient_id)))


def doubts_about(database: Database, patient_id: str, result: Result) -> Sequence[str]:
    """The doubts about a result that is not yet stored, for a form that asks before it stores."""
    with database.reading() as connection:
        return checked(connection, patient_id, result).doubts


def add_result(database: Database, patient_id: str, result: Result, confirmed: bool = False) -> Result:
    """Stores a result from `new_result`. If it is unlikely, it counts only once it is `confirmed`."""
    with database.writing() as connection:
        if not connection.scalar(select(tables.patients.c.id).where(tables.patients.c.id == patient_id)):
            raise UserError("There is no such patient; they may have been erased.")
        result = checked(connection, patient_id, result)
        if confirmed and result.doubts:
            result = changed(result, confirmed_by=result.who, confirmed_at=now())
        connection.execute(insert(result.table).values(patient_id=patient_id, **result.row()))
    return result


def stored_result(connection: Connection, patient_id: str, result_id: str) -> Result:
    """Reads a result as it is now, since a page may show an older state."""
    if not (found := [each for each in results_of(connection, patient_id) if each.id == result_id]):
        raise UserError("That result is not in this record; it may have been struck out or moved.")
    return found[0]


def confirm_result(database: Database, patient_id: str, result: Result | str, who: str) -> Result:
    """Lets a doubted result count, and records who said so and when. Give it as it was shown, or its id."""
    with database.writing() as connection:
        stored = stored_result(connection, patient_id, result if isinstance(result, str) else result.id)
        if not stored.awaits_confirmation:
            raise UserError("That result is not in doubt, or has been confirmed already.")
        if not isinstance(result, str) and stored.value != result.value:
            raise UserError("That result has been corrected meanwhile; look at it again.")
        which = update(stored.table).where(stored.table.c.id == stored.id)
        connection.execute(which.values(confirmed_by=who, confirmed_at=now()))
    return stored


def make_baseline(database: Database, patient_id: str, result: Result) -> None:
    """Makes a result the baseline of its own series. Other conditions and other episodes keep theirs."""
    with database.writing() as connection:
        stored, table = stored_result(connection, patient_id, result.id), result.table
        episodes = episodes_of(connection, patient_id)
        found = comparisons(results_of(connection, patient_id), episodes, episode_at(episodes, stored.at))
        series = [[one.id for one in each.results] for each in found if stored in each.results]
        if not series:
            raise UserError("That result does not count, so it cannot be a baseline.")
        connection.execute(
            update(table).where(table.c.id.in_(series[0])).values(baseline=table.c.id == result.id)
        )


def add_conditions(
    database: Database, patient_id: str, result: Result, conditions: Mapping[str, str | None]
) -> None:
    """Fills in the conditions that were not recorded, as for a walk that a session measured."""
    given = checked_conditions(result.measure, conditions)
    with database.writing() as connection:
        stored, table = stored_result(connection, patient_id, result.id), result.table
        if any(given.get(key, value) != value for key, value in stored.conditions.items()):
            raise UserError("That result already has other conditions; correct it to change them.")
        which = update(table).where(table.c.id == result.id)
        connection.execute(which.values(conditions=stored.conditions | given))


def usual_conditions(results: Sequence[Result], episode: Episode | None) -> dict[str, str]:
    """What a form starts from: the last of each in the episode's `results`, or else the intake's aid."""
    aid = episode.walking_aid if episode else ""
    found = {"aid": aid} if aid in CONDITIONS["aid"].choices else {}
    for each in results:
        found |= each.conditions
    return found
