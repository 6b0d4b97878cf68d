"""The base class of every exercise: plain logic that takes samples, and gives state and measures.

`Reading` and `distance_text` can be imported from here too, so that an exercise needs only this module.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType
from typing import Any, Literal, NamedTuple, Protocol

from immersive.adaptation.difficulty import Difficulty
from immersive.adaptation.steering import Rules, Steering
from immersive.arrays import Floats
from immersive.body.landmarks import SIDES, Landmark, landmark
from immersive.body.vision.views import CameraView, has_view
from immersive.exercises import camera_notes
from immersive.exercises.actions import Action
from immersive.exercises.beat import Beat
from immersive.exercises.declaration import Declaration
from immersive.exercises.gaze import Gaze
from immersive.exercises.neglect import MOVES, range_actions, range_rows
from immersive.exercises.readings import Reading as Reading
from immersive.exercises.readings import distance_text as distance_text
from immersive.exercises.readings import level_change_readings
from immersive.exercises.second_task import SecondTask, SecondTaskSettings
from immersive.settings import SettingValues
from immersive.trail.model import Trail


def arm_landmarks(sides: Sequence[str], with_elbows: bool) -> list[Landmark]:
    parts = ("shoulder", "elbow", "wrist") if with_elbows else ("wrist", "hand")
    return [landmark(side, part) for side in sides for part in parts]


_HIPS = [Landmark.PELVIS, Landmark.LEFT_HIP, Landmark.RIGHT_HIP]
_RELIED_ON = {
    "nothing": _HIPS,
    "position": _HIPS,
    "feet": [*_HIPS, *(landmark(side, part) for side in SIDES for part in ("ankle", "heel"))],
    "hands": arm_landmarks(SIDES, with_elbows=False),
    "arms": arm_landmarks(SIDES, with_elbows=True),
}


class Walker(NamedTuple):
    """The patient's centre in the room or on the belt, and where they face, in radians from the x axis."""

    x: float
    y: float
    facing: float


class Sample(NamedTuple):
    """What the devices measured during one step of the loop."""

    time: float
    """Seconds on the session's clock, at the end of the step."""
    belt_speed: float = 0.0
    """Metres a second."""
    belt_incline: float | None = None
    """Rise over run, if the treadmill reports it."""
    walker: Walker | None = None
    """None while no tracker sees the patient."""
    paused: bool = False
    """Nothing may be scored, as when the therapist has paused and the belt is still slowing."""
    points: Floats | None = None
    """The body's landmarks in the room, from a tracker that sees them."""
    recentrings: int = 0
    """How often the room's origin has been moved, which makes earlier places meaningless."""
    channels: Mapping[str, float] = MappingProxyType({})
    """Sensors' latest values, by names that end in their unit, such as `heart_rate_bpm`."""
    trust: float = 1.0
    """Trust in the landmarks that it relies on, from 1 (tracked) to 0 (left out). See `cleaning.trust`."""
    jitter: float = 0.0
    """Those landmarks' standard deviation before smoothing, in metres, or 0 if it is negligible."""
    line_of_sight: float | None = None
    """Radians from the x axis in which a single camera looks. Places along it are guesses."""
    delay: float = 0.0
    """Seconds by which a camera's landmarks are known to be late. That is not held against the patient."""
    wrong_view: bool = False
    """Whether a single camera lacks the view that the exercise needs. The loop works it out."""


class Cue(NamedTuple):
    """A moment that the patient should hear and, where a hand is named, feel."""

    name: Literal["appear", "touch", "pick", "deliver", "miss", "done", "beat"]
    side: str | None = None


@dataclass(frozen=True)
class Segment:
    """The part of an exercise that is scored once, at one level.

    Names of parameters and measures end in their unit.
    """

    track: str
    level: int
    parameters: Mapping[str, float]
    measures: Mapping[str, float]
    score: float | None = None


class Journeying(Protocol):
    """What a session needs to know of a walk's part in the patient's journey. `JourneyLeg` provides it."""

    walked: float
    """Metres, over all their walks."""
    start: float
    """Metres along the trail at which this walk began."""

    def heading(self) -> Reading: ...

    def details(self) -> dict[str, Any]: ...


class Walk(Protocol):
    """What a session asks of the trail along which an exercise happens. `TrailWalk` provides it."""

    trail: Trail
    gaze: Gaze
    speed: float

    @property
    def journey(self) -> Journeying | None: ...

    @property
    def asked_grade(self) -> float: ...

    @property
    def finished(self) -> bool: ...

    @property
    def is_standing(self) -> bool: ...

    def post(self, text: str) -> None: ...

    def limit_aim(self, speed: float) -> None: ...


class Coach(Protocol):
    """What a session asks of a training programme. `ProgrammeCoach` provides it."""

    is_set_by_hand: bool

    @property
    def to_set(self) -> float | None: ...

    @property
    def prompt(self) -> str: ...

    def obey(self, name: str, value: float | str | None) -> bool: ...

    def status(self) -> dict[str, Any]: ...


class Exercise(Declaration, ABC):
    """One run of an exercise. What it declares as a class is in `Declaration`."""

    can_integrate: bool = False
    """Whether the room is large enough to add its easier subgoal as a second task."""
    title: str
    notes: Sequence[str] = ()
    """What the therapist should know before it starts."""
    distance: float = 0.0
    """Metres walked."""
    cues: Sequence[Cue] = ()
    """All the cues so far."""
    incline_request: float | None = None
    """Rise over run that the treadmill's deck should take."""
    speed_request: float | None = None
    """Metres a second at which a driven belt should run."""
    halt_request = ""
    """Why a driven belt must stop now. The loop pauses with that cause, and clears this."""
    belt_danger = ""
    """Why the therapist must stop a belt that is not driven, for as long as that holds."""
    beat: Beat | None = None
    """The metronome. The loop advances it."""
    second_task: SecondTask | None = None
    """The task that the therapist adds to the walking. The loop advances it."""
    walk: Walk | None = None
    """The trail along which it happens, on a belt."""
    coach: Coach | None = None
    """The training programme that sets the pace, in place of a level."""
    pulse_zone: tuple[float, float] | None = None
    """The heart rates between which the patient should train, if known. The loop counts the time in it."""
    takes_marks = False
    """Whether the therapist times or measures it by hand."""

    @classmethod
    @abstractmethod
    def create(cls, file: str | None, values: SettingValues, seed: int, on_belt: bool = False) -> "Exercise":
        """Makes the exercise from its file, the settings and a seed."""

    @classmethod
    def form_for(cls, values: SettingValues, is_equipped: bool) -> type["Exercise"]:
        """The class to play with those settings.

        `is_equipped` says that the devices it declares are there.
        """
        return cls

    @classmethod
    def steered(cls, difficulty: Difficulty, rules: Rules) -> Steering:
        """Makes the kind of `Steering` that it uses, for a table of levels."""
        return Steering(difficulty, rules)

    @classmethod
    def tolerances(cls, values: SettingValues, level: int, levels: int) -> dict[str, float]:
        """The tolerances that narrow as the level rises but are not scored, for a table of levels."""
        return {}

    @cached_property
    def steering(self) -> Steering:
        """The exercise's levels.

        One that has levels replaces this default, using the therapist's settings.
        """
        return Steering(self.difficulty, tracks=(self.name,))

    @abstractmethod
    def step(self, sample: Sample, seconds: float) -> None:
        """Moves on by one step of the loop, which lasted `seconds`."""

    @property
    @abstractmethod
    def rounds(self) -> float:
        """How many times the patient has been through it, such as laps of a loop."""

    @property
    @abstractmethod
    def finished(self) -> bool:
        """Whether there is nothing more to do."""

    @abstractmethod
    def segments(self) -> list[Segment]:
        """All the segments that have been played so far."""

    @abstractmethod
    def readings(self) -> list[Reading]:
        """The running figures, beside the clock. The patient sees those that `patient_readings` keeps."""

    def patient_readings(self, all_readings: list[Reading]) -> list[Reading]:
        """Those of the session's running figures, with its clock, that the patient's display may show.

        A clinical test leaves out whatever would change its result. The therapist still has them all.
        """
        return all_readings

    @abstractmethod
    def summary(self) -> list[Reading]:
        """What the patient and the therapist see at the end, beside the clock."""

    @property
    def uses_levels(self) -> bool:
        return self.has_levels() and not self.coach

    @property
    def track(self) -> str:
        """The track of the segment that is under way, or of the next."""
        return self.steering.tracks[0]

    @property
    def camera_view(self) -> CameraView:
        """Where a single camera should stand."""
        return self.usual_view()

    @property
    def camera_place(self) -> str:
        """Where a single camera should stand, in words."""
        view = self.camera_view
        return self.usual_camera_place() if view == self.usual_view() else camera_notes.PLACES[view]

    @property
    def wrong_view_note(self) -> str:
        if reason := self.why_not_one_camera(bool(self.walk)):
            return camera_notes.NO_RESULT.format(reason=reason)
        return camera_notes.WRONG_VIEW.format(place=self.camera_place)

    def suits_camera(self, facing: float, line_of_sight: float) -> bool:
        """Whether a single camera can judge a patient who faces that way, or the opposite way."""
        if self.why_not_one_camera(bool(self.walk)):
            return False
        return has_view(self.camera_view, facing, line_of_sight)

    @property
    def relied_on(self) -> Sequence[Landmark]:
        """The landmarks on which its scores rest just now. Faults elsewhere do not lower a sample's trust."""
        return _RELIED_ON[self.must_see]

    @property
    def caption(self) -> tuple[str, str]:
        """An instruction or feedback for the patient: a title, and a sentence. Both may be empty."""
        return "", ""

    @property
    def caution(self) -> str:
        """A sentence for the therapist on Live, for as long as the patient may need their help."""
        return ""

    @property
    def therapist_prompt(self) -> tuple[str, str]:
        """The small print that says which key it awaits from the therapist: a title, and a sentence."""
        return "", ""

    @property
    def between_segments(self) -> bool:
        """Whether a segment has just ended, so that its proposal is worth showing."""
        return False

    @property
    def round_feedback(self) -> tuple[str, str] | None:
        """The caption, while that says how the last round went."""
        return self.caption if self.between_segments else None

    @property
    def journey(self) -> Journeying | None:
        """Its part in the patient's journey, which only an exercise along a trail has."""
        return self.walk.journey if self.walk else None

    @property
    def aimed_speed(self) -> float | None:
        """The fastest pace that it asks for, in m/s, if its `speed_setting` prescribes one."""
        return None

    @property
    def corridor_metres(self) -> float | None:
        """The length that each mark adds, while the therapist marks the turns in a corridor."""
        return None

    @property
    def asks_for_metres(self) -> bool:
        """Whether it waits for the therapist to type a distance."""
        return False

    def compare_with(self, earlier: Sequence[Mapping[str, Any]]) -> None:
        """Takes the patient's latest timed walk of each kind, with the keys of `assessment` in `details`."""

    def replay_as_in(self, record_format: int) -> None:
        """Goes back to the rules under which a record of that format was made."""

    def details(self) -> dict[str, Any]:
        """Results of its own beside the segments, by their key in JSON."""
        return {}

    @property
    def actions(self) -> Sequence[Action]:
        """Its own buttons on Live and keys at the station, as they are just now."""
        return range_actions(self.steering.targets)

    def act(self, name: str, number: float | None) -> None:
        """Carries out one of `actions`, between two steps."""
        if name in MOVES:
            self.steering.move_targets(MOVES[name], "therapist", "Moved the targets.")

    def offered_actions(self) -> list[Action]:
        """Its own actions, with those of its second task and its beat."""
        return [action for owner in (self, self.second_task, self.beat) if owner for action in owner.actions]

    @property
    def clicker(self) -> Action | None:
        """The action that a clicker in the patient's hand sends, if they hold one."""
        return next((each for each in self.actions if "page_down" in each.keys and not each.is_on_live), None)

    def add_second_task(self, values: SettingValues, seed: int) -> None:
        """Gives it a `SecondTask` if it takes one, even with none planned, so that Live can offer one."""
        if self.takes_second_task():
            self.second_task = SecondTask(values.read(SecondTaskSettings), self.steering, seed)

    @property
    def shown_caption(self) -> tuple[str, str]:
        """What the patient reads and hears: `caption`, or for a moment the prompt of a second task."""
        return (self.second_task and self.second_task.caption) or self.caption

    def whole_summary(self) -> list[Reading]:
        """Its summary, with the rows of its second task."""
        added = self.second_task.summary() if self.second_task else []
        return [*self.summary(), *(Reading(*row) for row in added)]

    def whole_details(self) -> dict[str, Any]:
        """Its details, with the results of its second task."""
        own, added = self.details(), self.second_task.details() if self.second_task else {}
        trends = own.get("trends", {}) | added.get("trends", {})
        return own | added | ({"trends": trends} if trends else {})

    def note(self, sentence: str) -> None:
        """Adds a note for the therapist, unless it is there already."""
        if sentence not in self.notes:
            self.notes = [*self.notes, sentence]

    def mark(self, number: float | None) -> None:
        """Called when the therapist presses Enter, with any number that was typed first."""

    def wind_up(self) -> None:
        """Called when the exercise ends, just before its results are taken."""

    def carry_on(self, adjustments: Mapping[str, Any]) -> None:
        """Takes `Steering.adjustments` from earlier sessions. A subgoal that has no room here is left out."""
        fitting = self.integration[:1] if self.integration and self.can_integrate else ()
        subgoals = [each for each in adjustments.get("subgoals", ()) if each in fitting]
        self.steering.carry_on(subgoals, adjustments.get("aims", {}))
        self.steering.start_from(adjustments.get("estimates") or {})
        if self.steering.targets:
            self.steering.targets.resume(adjustments.get("targets") or {})

    def toggle_integration(self) -> None:
        if self.integration and self.can_integrate:
            self.steering.integrate(self.integration[0], not self.steering.added)

    def target_readings(self) -> list[Reading]:
        """How far targets went into a neglected side, at the start and at the end."""
        return [Reading(*row) for row in range_rows(self.steering.targets)]

    def level_readings(self, played: Sequence[Segment]) -> list[Reading]:
        """For each track, its first level and where the next session should start. `played` is ignored."""
        return level_change_readings(self.steering)
