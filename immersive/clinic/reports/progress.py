"""The report on a patient's progress through one episode of care."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import Any

from immersive.adaptation.ability import Estimate
from immersive.adaptation.estimate_words import likely_range
from immersive.body.landmarks import SIDES
from immersive.clinic.clock import is_ahead
from immersive.clinic.database import Database, now
from immersive.clinic.episodes import Episode, within
from immersive.clinic.goals import goal_standings
from immersive.clinic.history import PastRun, PastSession, sessions_of
from immersive.clinic.notes import notes_of
from immersive.clinic.outcomes.conditions import CONDITIONS
from immersive.clinic.outcomes.results import Result, read_results
from immersive.clinic.patients import Patient, patient_with_id
from immersive.clinic.reports.attested import attested
from immersive.clinic.reports.charts import (
    MOST_SERIES,
    Chart,
    Series,
    Tick,
    bar_chart,
    date_ticks,
    level_chart,
    line_chart,
)
from immersive.clinic.reports.dose import weekly_table
from immersive.clinic.reports.journey import journey_map, journey_words
from immersive.clinic.reports.page import GAIT_MEASURES, rendered, run_name, session_totals
from immersive.clinic.reports.results import episode_results, outcome_charts
from immersive.clinic.reports.workspace import progress_maps
from immersive.clinic.run_setups import SET_SPEED, RunSetup, setups_of
from immersive.errors import UserError


@dataclass
class SidedRow:
    """One measure of both sides, in each exercise that had it."""

    label: str
    unit: str
    measured: dict[str, list[float]] = field(default_factory=lambda: {side: [] for side in SIDES})


def progress_report(
    database: Database, patient_id: str, weeks: int | None = None, episode_id: str | None = None
) -> str:
    """The progress report as HTML, on the latest episode, unless another is named.

    The baseline stays, however few `weeks` are shown.
    """
    patient = patient_with_id(database, patient_id)
    content = episode_content(database, patient, chosen_episode(patient, episode_id), weeks)
    # A signed report on an earlier episode must not change with the walks of a later one.
    if (walked := patient.journey.walked) >= 1 and content["episode"] == patient.episode:
        content["journey"] = journey_map(walked), journey_words(walked)
    return rendered("progress.html", **content)


def chosen_episode(patient: Patient, episode_id: str | None) -> Episode | None:
    if not episode_id:
        return patient.episode
    if not (found := next((each for each in patient.episodes if each.id == episode_id), None)):
        raise UserError("This patient has no such episode; choose another.")
    return found


def episode_content(
    database: Database, patient: Patient, episode: Episode | None, weeks: int | None = None
) -> dict[str, Any]:
    """All that `progress.html` shows."""
    if episode:
        patient = replace(patient, affected_side=episode.affected_side(patient.affected_side))
    sessions = within(patient.episodes, episode, sessions_of(database, patient.id))
    notes = within(patient.episodes, episode, notes_of(database, patient.id))
    if weeks:
        since = now() - timedelta(weeks=weeks)
        sessions, notes = [s for s in sessions if s.at >= since], [n for n in notes if n.at >= since]
    sessions = [past for past in sessions if past.took_place]
    dated = [past for past in sessions if not is_ahead(past.at)]
    runs = [run for past in dated for run in past.runs if run.seconds]
    ticks = date_ticks(min(run.at for run in runs), max(run.at for run in runs)) if runs else []
    with database.reading() as connection:
        setups = setups_of(connection, patient.id)
    every_result = read_results(database, patient.id, struck_too=True)
    results = episode_results([r for r in every_result if not r.struck_at], patient.episodes, episode)
    named = _comparable(runs, setups, every_result)
    goals = goal_standings(database, patient, episode)
    return results | {
        "patient": patient,
        "episode": episode,
        "weeks": weeks,
        "sessions": dated,
        "misdated": [past for past in sessions if is_ahead(past.at)],
        "totals": session_totals(sessions),
        "outcomes": outcome_charts(results["changes"], [each.goal for each in goals], patient.affected_side),
        "goals": goals,
        "activity": _activity(dated),
        "weekly": weekly_table(dated),
        "levels": _levels(runs, ticks, setups),
        "limits": _limits(runs, ticks),
        "sides": _sides(named),
        "gait": _gait(named, ticks),
        "aids": _aids(episode, within(patient.episodes, episode, every_result)),
        "halts": _halts(runs, ticks),
        "trends": _trends(runs, ticks),
        "workspaces": progress_maps(runs),
        "motion": _motion(runs, ticks),
        "notes": notes,
        **attested(database, patient, None, episode.id if episode else ""),
    }


def _activity(sessions: Sequence[PastSession]) -> list[Chart]:
    by_week: dict[date, list[PastRun]] = defaultdict(list)
    for past in sessions:
        by_week[past.at.date() - timedelta(days=past.at.weekday())] += past.runs
    if not by_week:
        return []
    mondays = [min(by_week) + timedelta(weeks=n) for n in range((max(by_week) - min(by_week)).days // 7 + 1)]
    charts = []
    for title, unit, name, scale in (
        ("Active time in each week", "min", "seconds", 60),
        ("Distance in each week", "m", "distance_m", 1),
        ("Repetitions in each week", "", "repetitions", 1),
    ):
        bars = [
            (f"{day.day} {day:%b}", sum(getattr(run, name) for run in by_week[day]) / scale)
            for day in mondays
        ]
        charts += [bar_chart(title, unit, bars)] if any(value for _, value in bars) else []
    return charts


def _levels(runs: Sequence[PastRun], ticks: Sequence[Tick], setups: Mapping[str, RunSetup]) -> list[Chart]:
    found: dict[str, dict[str, Series]] = defaultdict(dict)
    for run in runs:
        for track in run.first_levels:
            series = found[run_name(run)].setdefault(track, Series(track))
            series.points.append((run.at.timestamp(), run.levels.get(track, run.first_levels[track])))
            series.overrides += series.points[-1:] if track in run.overrides else []
    latest, charts = {run_name(run): run for run in runs}, []
    for name, each in found.items():
        tops = setups[latest[name].id].tops(latest[name].exercise, each)
        charts.append(level_chart(name, "level", list(each.values()), ticks, tops))
    return charts


def _limits(runs: Sequence[PastRun], ticks: Sequence[Tick]) -> list[Chart]:
    found: dict[str, dict[str, Series]] = defaultdict(dict)
    tops: dict[str, dict[str, int]] = defaultdict(dict)
    for run in runs:
        for track, each in run.figures.get("estimates", {}).items():
            series = found[run_name(run)].setdefault(track, Series(track))
            series.points.append((run.at.timestamp(), each["level"]))
            series.bounds.append(likely_range(Estimate(each["level"], each["spread"]), each["levels"]))
            tops[run_name(run)][track] = each["levels"]
    return [
        level_chart(name, "limit", list(each.values()), ticks, tops[name]) for name, each in found.items()
    ]


def _comparable(
    runs: Sequence[PastRun], setups: Mapping[str, RunSetup], results: Sequence[Result]
) -> list[tuple[PastRun, str]]:
    """Each run with a name for how it was walked. Only gait that shares the name is compared.

    A timed walk whose result is struck out or in doubt is left out, since its gait would show that result.
    """
    walks = {(each.session_id, each.at): each.walk for each in results if each.walk}
    found = []
    for run in runs:
        walk = walks.get((run.session_id, run.at))
        if not (walk and (walk.struck_at or walk.awaits_confirmation)):
            name = run_name(run).removesuffix(", on a treadmill")
            asked = ", fast pace" if walk and walk.fast else ""
            found.append((run, f"{name}{asked}, {setups[run.id].pace(run.figures)}"))
    return found


def _sides(named: Sequence[tuple[PastRun, str]]) -> dict[str, list[SidedRow]]:
    """The measures of both sides, by exercise."""
    found: dict[str, dict[str, SidedRow]] = defaultdict(dict)
    for run, walked_as in named:
        name = walked_as if run.figures.get("gait", {}).get("steps") else run_name(run)
        for label, values in run.figures.get("sides", {}).items():
            row = found[name].setdefault(label, SidedRow(label, values["unit"]))
            for side in values.keys() & SIDES:
                row.measured[side].append(values[side])
    return {name: list(rows.values()) for name, rows in found.items()}


def _halts(runs: Sequence[PastRun], ticks: Sequence[Tick]) -> list[Chart]:
    """Charts of halts, for the games in which the patient has ever halted."""
    watched = [run for run in runs if "halts" in run.figures]
    names = list(dict.fromkeys(run_name(run) for run in watched if run.figures["halts"]["halts"]))
    charts = []
    for measure, title, unit in (("halts", "Halts in each run", ""), ("halted_s", "Time in halts", "s")):
        series = [
            Series(
                name,
                [(r.at.timestamp(), r.figures["halts"][measure]) for r in watched if run_name(r) == name],
            )
            for name in names
        ]
        for start in range(0, len(series), MOST_SERIES):
            charts.append(line_chart(title, unit, series[start : start + MOST_SERIES], ticks, named=True))
    return charts


def _gait(named: Sequence[tuple[PastRun, str]], ticks: Sequence[Tick]) -> list[Chart]:
    walked = [(run, label) for run, label in named if "gait" in run.figures]
    charts = []
    for name, (title, unit) in GAIT_MEASURES.items():
        found: dict[str, Series] = {}
        for run, label in walked:
            # The speed of such a belt was not the patient's choice.
            if name in run.figures["gait"] and not (name == "speed_mps" and label.endswith(SET_SPEED)):
                point = run.at.timestamp(), run.figures["gait"][name]
                found.setdefault(label, Series(label)).points.append(point)
        series = list(found.values())
        for start in range(0, len(series), MOST_SERIES):
            charts.append(line_chart(title, unit, series[start : start + MOST_SERIES], ticks, named=True))
    return charts


def _aids(episode: Episode | None, results: Sequence[Result]) -> list[str]:
    """The walking aids that the intake and the results name, in words. An exercise records none."""
    named = [episode.walking_aid if episode else ""]
    named += [each.conditions.get("aid", "") for each in results if not each.struck_at]
    choices = CONDITIONS["aid"].choices
    return [choices[each].lower() for each in dict.fromkeys(named) if each in choices]


def _trends(runs: Sequence[PastRun], ticks: Sequence[Tick]) -> list[Chart]:
    """Charts of the figures that an exercise itself asks to have followed, each with its label and unit."""
    found: dict[tuple[str, str], Series] = {}
    for run in runs:
        for label, figure in run.figures.get("trends", {}).items():
            series = found.setdefault((f"{run_name(run)}: {label}", figure["unit"]), Series(label))
            series.points.append((run.at.timestamp(), figure["value"]))
    return [line_chart(title, unit, [series], ticks) for (title, unit), series in found.items()]


def _motion(runs: Sequence[PastRun], ticks: Sequence[Tick]) -> list[Chart]:
    found: dict[str, dict[str, Series]] = defaultdict(dict)
    for run in runs:
        motion = run.figures.get("motion", {})
        for side in sorted(motion.keys() & SIDES):
            title = f"{run.title}: {motion['angle']}{', estimated' if motion['estimated'] else ''}"
            found[title].setdefault(side, Series(side)).points.append((run.at.timestamp(), motion[side]))
    return [line_chart(title, "°", list(each.values()), ticks) for title, each in found.items()]
