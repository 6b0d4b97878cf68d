"""`doorways`: the belt, or each step on the spot, takes the patient through a row of rooms."""

import math
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Any, Self

from immersive.adaptation.steering import Steering
from immersive.body.cleaning.trust import FILLED_IN
from immersive.body.gait.freezes import Episode, FreezeFinder, Kind
from immersive.body.vision.views import CameraView
from immersive.errors import UserError, advice
from immersive.exercises import camera_notes
from immersive.exercises.actions import Action
from immersive.exercises.beat import Beat
from immersive.exercises.cadence import Cadence
from immersive.exercises.doorways import captions, log, therapist_notes
from immersive.exercises.doorways.cueing import Cueing
from immersive.exercises.doorways.house import House, Provocation
from immersive.exercises.doorways.settings import DIFFICULTY, DoorwaySettings
from immersive.exercises.doorways.tasks import Tasks
from immersive.exercises.exercise import Cue, Exercise, Reading, Sample, Segment
from immersive.exercises.readings import distance_reading
from immersive.exercises.tuning import steering_for
from immersive.settings import SettingValues

STEP_LENGTH = 0.6  # m through the house for a usual step on the spot
_EASING, _COASTS_FOR = 0.35, 1.4  # s, and usual steps after the last one
_SLOWEST_BELT, _STARTING_FOR = 0.1, 5.0  # m/s, and s in which a freeze is put down to the belt's start
_MOST_JITTER, _EXACT = 0.03, 0.003  # m
_INTO_THE_HALL, _FRESH_FOR, _UNSEEN_FOR = 1.0, 4.0, 1.5  # m, s and s


@dataclass
class _Round:
    """The seconds of a round: in all, and in which a freeze could have been detected."""

    seconds: float = 0.0
    watched: float = 0.0
    cued: float = 0.0
    played: Segment | None = None


class Doorways(Exercise):
    """Walking past doors, passages and clutter. Off a belt there are stops, starts and turns too."""

    name, title = "doorways", "Doorways"
    view = "immersive.render.views.doorways_view:DoorwaysView"
    must_see, done_in = "feet", ("belt", "spot")
    simulated_patient = "immersive.devices.simulated.freezer:freezer"
    recorded_patient = "immersive.devices.simulated.freezer:played_in_place"
    setting_groups = (DoorwaySettings,)
    joint_limits = frozenset[str]()
    difficulty = DIFFICULTY
    plays_a_beat = True
    beat: Beat

    def __init__(self, settings: DoorwaySettings, steering: Steering, beat: Beat, on_belt: bool) -> None:
        self.settings, self.steering, self.beat, self.on_belt = settings, steering, beat, on_belt
        self._level, seed = steering.level(self.name), steering.rules.seed
        self.house = House(settings, on_belt, seed, steering.parameters(self._level))
        self.finder, self.cueing = FreezeFinder(on_belt), Cueing(settings)
        self.tasks = Tasks(self.house, self.finder, settings.doorway_turns == "full", seed)
        self.entries: list[log.Entry] = []
        self.cues: list[Cue] = []
        self.notes = [therapist_notes.UNVALIDATED, *([therapist_notes.ON_A_BELT] if on_belt else [])]
        self.speed = self.clock = 0.0
        """Metres a second through the house, and seconds on the session's clock."""
        self.line_spacing = STEP_LENGTH
        self._marks: dict[Kind, Episode] = {}
        self._rounds = [_Round()]
        self._met: list[tuple[float, Provocation]] = [(-math.inf, "start")]
        """Each thing that the patient has met, with the time at which they reached it."""
        self._logged, self._paused, self._has_walked, self._is_spaced = 0, True, False, not on_belt
        self._belt_ran_for = self._unseen_for = self._fresh_until = 0.0
        self._said, self._is_beat_a_cue = ("", ""), settings.freeze_cues in ("both", "beat")
        self._sound_the_beat()

    @classmethod
    def create(cls, file: str | None, values: SettingValues, seed: int, on_belt: bool = False) -> Self:
        if file:
            raise UserError(
                "doorways has a house of its own, and takes no file", remedies=[advice(f"leave out {file}")]
            )
        settings = values.read(DoorwaySettings)
        beat = Beat.from_settings(values, is_on=settings.freeze_cues in ("both", "beat"))
        return cls(settings, steering_for(cls, values, seed), beat, on_belt)

    @classmethod
    def variant(cls, file: str | None, values: SettingValues, on_belt: bool) -> list[str]:
        return therapist_notes.variant(values.read(DoorwaySettings), on_belt)

    @classmethod
    def usual_camera_place(cls) -> str:
        return camera_notes.BESIDE_A_BELT

    @classmethod
    def camera_caveat(cls, on_belt: bool) -> str:
        return camera_notes.FREEZES

    @property
    def camera_view(self) -> CameraView:
        return "side" if self.on_belt else "front"

    @property
    def camera_place(self) -> str:
        return camera_notes.PLACES[self.camera_view]

    def suits_camera(self, facing: float, line_of_sight: float) -> bool:
        """Off a belt any view will do, since a lifted foot shows from any side and the patient must turn."""
        return not self.on_belt or super().suits_camera(facing, line_of_sight)

    def step(self, sample: Sample, seconds: float) -> None:
        self.clock, self._paused = self.clock + seconds, sample.paused
        if (level := self.steering.level(self.name)) != self._level:
            self._level = level
            self.house.refit(self.steering.parameters(level))
        if sample.paused or self.finished:
            self._rest()
        else:
            self._watch(sample, seconds)
            self._help(seconds)
        self._move(sample, seconds)
        room, is_frozen = self.house.room, self.finder.freeze
        is_through = room.round >= len(self._rounds) and self.house.place >= room.start + _INTO_THE_HALL
        if is_through and not (is_frozen or sample.paused or self.finished):
            self._finish_round()

    def _rest(self) -> None:
        # A belt may come back at another speed.
        if self.on_belt:
            self.finder.relearn()
        self.finder.interrupt()
        self.tasks.interrupt()
        for mark in self._marks.values():
            mark.cut_short()
        self._marks, self.belt_danger, self._belt_ran_for, self._has_walked = {}, "", 0.0, False

    def _watch(self, sample: Sample, seconds: float) -> None:
        finder, now, this_round = self.finder, self.clock - sample.delay, self._rounds[-1]
        is_trusted = sample.trust > FILLED_IN and sample.jitter <= _MOST_JITTER and not sample.wrong_view
        points = sample.points if sample.walker and is_trusted else None
        belt_stands = self.on_belt and sample.belt_speed < _SLOWEST_BELT
        if belt_stands:
            finder.relearn()
        self._belt_ran_for = 0.0 if belt_stands else self._belt_ran_for + seconds
        may_stand = belt_stands or self.tasks.task == "stop"
        is_exact = sample.line_of_sight is None and sample.jitter <= _EXACT
        finder.add(now, points, sample.belt_speed, may_stand, is_exact)
        if not self.on_belt:
            task = self.tasks.task
            self.tasks.step(now, seconds, sample.walker.facing if sample.walker else None)
            if task != self.tasks.task and self.tasks.task != "walk":
                self.cues.append(Cue("appear"))
        is_seen = finder.is_seen(now)
        self._unseen_for = 0.0 if is_seen else self._unseen_for + seconds
        self._has_walked = is_seen and (self._has_walked or bool(finder.usual_swing and finder.is_under_way))
        this_round.seconds += seconds
        this_round.watched += seconds if is_seen and finder.is_watching else 0.0
        this_round.cued += seconds * self.cueing.strength
        if (thing := self._provocation) != self._met[-1][1]:
            self._met.append((now, thing))
        for episode in finder.episodes[self._logged :]:
            self._log(episode, "detected")
        self._logged = len(finder.episodes)
        for mark in self._marks.values():
            mark.end = self.clock

    def _log(self, episode: Episode, source: log.Source) -> None:
        where = next(thing for since, thing in reversed(self._met) if since <= episode.start)
        was_cued = self.cueing.strength > 0
        self.entries.append(log.Entry(episode, source, where, len(self._rounds) - 1, was_cued))
        if episode.kind == "freeze" and self.on_belt and not self._paused:
            self.halt_request = self.belt_danger = therapist_notes.CAUSES[source]

    @property
    def _provocation(self) -> Provocation:
        task = self.tasks.task
        if task == "stop" or task == "start":
            return task
        if self.tasks.is_turning:
            return "turn"
        is_starting = self.on_belt and self._belt_ran_for < _STARTING_FOR
        return "start" if is_starting else self.house.provocation

    def _help(self, seconds: float) -> None:
        finder, is_frozen = self.finder, self._is_in("freeze")
        if is_frozen or self._is_in("festination"):
            self.cueing.demand()
        self.cueing.step(seconds, len(self._rounds) - 1)
        self._sound_the_beat()
        # A patient who was carried out of the picture is still in danger.
        if not is_frozen and (finder.is_under_way or not self._belt_ran_for):
            self.belt_danger = ""
        if not finder.usual_swing:
            return
        # The gait meter finds no cadence in steps on the spot, and may not have one yet at a freeze.
        if not self.beat.cadence.found and (is_frozen or not self.on_belt):
            self.beat.cadence.found = Cadence(round(60 / finder.usual_time, 1), "measured")
        if not self._is_spaced and self._belt_ran_for > 2 * _STARTING_FOR:
            self.line_spacing, self._is_spaced = min(max(finder.usual_swing / 2, 0.3), 0.8), True

    def _sound_the_beat(self) -> None:
        """Sets the beat's loudness: as the cue's, or full if it is no cue.

        It is silent while the patient should stand.
        """
        loudness = self.cueing.beat if self._is_beat_a_cue else 1.0
        self.beat.loudness = 0.0 if self.tasks.task == "stop" else loudness

    def _move(self, sample: Sample, seconds: float) -> None:
        finder, house = self.finder, self.house
        if self.on_belt:
            self.speed = max(sample.belt_speed, 0.0)
            self.distance += self.speed * seconds
        else:
            since = self.clock - sample.delay - finder.stepped_at
            is_stepping = since < _COASTS_FOR * finder.usual_time and not sample.paused
            pace = STEP_LENGTH * min(finder.step_size, 1.2) / finder.usual_time if is_stepping else 0.0
            pace = min(pace, max(self.tasks.furthest - house.place, 0.0))
            self.speed += (pace - self.speed) * seconds / (_EASING + seconds)
        house.place += self.speed * seconds

    def _measures(self, number: int) -> dict[str, float]:
        tally, found = self._rounds[number], log.measures([e for e in self.entries if e.round == number])
        times = [(name, value) for own, name, value in self.tasks.times if own == number]
        found |= {name: round(fmean(v for n, v in times if n == name), 2) for name, _ in times}
        return found | {
            "duration_s": round(tally.seconds, 2),
            "watched_s": round(tally.watched, 2),
            "cued_pct": round(100 * tally.cued / tally.seconds, 1) if tally.seconds else 0.0,
        }

    def _finish_round(self) -> None:
        tally, measures = self._rounds[-1], self._measures(len(self._rounds) - 1)
        verdict = self.steering.finish(self.name, measures, tally.seconds).verdict
        parameters = self.steering.parameters(self._level)
        tally.played = Segment(self.name, self._level, parameters, self.steering.poor_tracking, verdict.score)
        self._rounds.append(_Round())
        self._said = captions.after_a_round(verdict.score == 1, self.on_belt)
        self._fresh_until = self.clock + _FRESH_FOR
        self.cues.append(Cue("done"))

    def _is_in(self, kind: Kind) -> bool:
        return kind in self._marks or bool(
            self.finder.freeze if kind == "freeze" else self.finder.festination
        )

    @property
    def _latest_freeze(self) -> log.Entry | None:
        latest = next((each for each in reversed(self.entries) if each.episode.kind == "freeze"), None)
        return latest if latest and not latest.is_dismissed else None

    @property
    def actions(self) -> list[Action]:
        taken = {key for each in self.second_task.actions for key in each.keys} if self.second_task else set()
        is_turning = None if self.on_belt else self.tasks.is_turning
        return therapist_notes.actions(
            self._marks.keys(), bool(self._latest_freeze), self.cueing.is_offered, is_turning, taken
        )

    def act(self, name: str, number: float | None) -> None:
        kind: Kind = "festination" if name.startswith("festination") else "freeze"
        if name in ("give_cues", "call_cues"):
            self.cueing.demand()
        elif name == "turn_done":
            self.tasks.end_turn()
        elif name == "no_freeze" and (entry := self._latest_freeze):
            entry.is_dismissed = True
            if entry.episode is self.finder.freeze:
                self.finder.relearn()
                self._has_walked = False
            if entry.episode is self._marks.get("freeze"):
                self._marks.pop("freeze").is_over = True
            self.belt_danger = self.belt_danger if self._is_in("freeze") else ""
        elif name.endswith("_ends"):
            self._marks.pop(kind).is_over = True
        elif name.endswith("_starts"):
            self._log(mark := Episode(kind, self.clock, self.clock), "marked")
            if self._paused:
                mark.cut_short()
            else:
                self._marks[kind] = mark

    @property
    def caption(self) -> tuple[str, str]:
        if self._paused:
            return "", ""
        if self._is_in("freeze") or self.belt_danger:
            return captions.HOLD_ON if self.belt_danger else captions.FROZEN
        if asked := captions.of_the_task(self.tasks):
            return asked
        if self._unseen_for > _UNSEEN_FOR:
            return captions.UNSEEN
        if self._is_in("festination"):
            return captions.hasty(self.on_belt)
        if self.tasks.task == "start":
            return captions.WALK_ON
        if not self._has_walked:
            return captions.first(self.on_belt)
        return self._said if self.between_segments else ("", "")

    @property
    def between_segments(self) -> bool:
        return self.clock < self._fresh_until

    @property
    def rounds(self) -> float:
        return (len(self._rounds) - 1) / self.settings.doorway_rounds

    @property
    def finished(self) -> bool:
        return self.rounds >= 1

    def wind_up(self) -> None:
        tally = self._rounds[-1]
        if not self.finished and (tally.seconds or self.entries):
            tally.played = Segment(self.name, self._level, self.steering.parameters(self._level), {})

    def segments(self) -> list[Segment]:
        """The rounds so far.

        Their figures follow a later correction by the therapist, but their scores stay.
        """
        return [
            replace(played, measures=self._measures(number) | dict(played.measures))
            for number, tally in enumerate(self._rounds)
            if (played := tally.played)
        ]

    def readings(self) -> list[Reading]:
        total = self.settings.doorway_rounds
        return [
            Reading("Round", f"{min(len(self._rounds), total)} of {total}"),
            Reading("Level", str(self.steering.level(self.name))),
        ]

    def summary(self) -> list[Reading]:
        walked = distance_reading(self.distance)
        watched = sum(each.watched for each in self._rounds)
        return [
            walked if self.on_belt else Reading("Steps", str(self.finder.steps)),
            *self.level_readings(()),
            *log.rows(self.entries, watched),
            *self.tasks.rows(),
        ]

    def details(self) -> dict[str, Any]:
        watched, found = sum(each.watched for each in self._rounds), log.measures(self.entries)
        return {
            "trends": therapist_notes.trends(found, watched) if self.clock else {},
            "freezing": {
                "validated": False,
                "watched_s": round(watched, 2),
                **found,
                "episodes": [each.as_json() for each in self.entries],
            },
        }
