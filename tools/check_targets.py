"""Whether the patient can see each exercise's targets, on each display that it declares.

    python tools/check_targets.py [EXERCISE ...] [--display monitor] [--pictures FOLDER]
    python3 tools/with_monado.py tools/check_targets.py --display headset

A simulated patient plays. At several moments each target is drawn as usual, left out, and drawn in front of
everything, and the three pictures are compared. Exits with 1 if a target is cut off, covered or too small.

In a headset the eyes are where the simulated patient's are. The head turns towards the targets, but no
further than is comfortable. In a room the targets lie all round, so the wearer turns bodily to each in turn.
What is underfoot there is not checked, since it cannot be seen without bending over.
"""

import argparse
import math
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, NamedTuple
from unittest import mock

if TYPE_CHECKING:
    from panda3d.core import LPoint3f, NodePath
    from PIL import Image

    from immersive.arrays import Flags
    from immersive.render.displays.display import Display
    from immersive.render.views.view import Target
    from immersive.session.loop import Session

SIZES = {"monitor": "640x360", "floor": "640x360", "dome": "600x600", "headset": "640x360"}
LEAST_SIZE = {"monitor": 0.04, "floor": 0.03, "dome": 0.012, "headset": 0.02}
"""The side of a square with the target's area, as a share of the picture's height. The limits are our own.

On a television of 55 inches at 3 m that is half a degree, or twice a letter of the 6/18 line of an eye chart.
In a dome or a headset it is about two degrees.
"""
LEAST_UNCOVERED = 0.6
_MOMENTS, _APART, _LONGEST, _STEP = 4, 4.3, 90.0, 0.1  # and s
_MOST_ASIDE, _MOST_DOWN, _MOST_UP = 45.0, 35.0, 20.0  # degrees that a wearer is asked to turn the head
_UNDERFOOT, _ALONG_A_PATH = 1.0, 3.0  # m from the wearer; the second is where they look on a path
_EYE_HEIGHT, _EYES_AHEAD, _HALF_SPACING = 1.6, 0.09, 0.032  # m; the second is from the head's middle
_DIFFERENT = 24  # of 255; less is too faint to see
_VARIANTS: Mapping[str, list[tuple[str | None, list[str]]]] = {
    "follow": [("flexion", []), ("abduction", []), ("marching", []), ("knee-extension", [])],
    # With one limit to measure, a ring comes in time.
    "weight-shift": [(None, ["lean_directions=left"])],
    "lookout": [(None, ["walk_alone_seconds=0"])],
}


class Case(NamedTuple):
    """An exercise, with or without a treadmill, on one display."""

    exercise: str
    on_belt: bool
    display: str
    file: str | None = None
    settings: tuple[str, ...] = ()

    def __str__(self) -> str:
        return "-".join(
            filter(None, (self.exercise, self.file, "belt" if self.on_belt else "", self.display))
        )


class Sighting(NamedTuple):
    """How one target appears at one moment."""

    seconds: float
    name: str
    size: float
    """As `LEAST_SIZE`."""
    uncovered: float
    """The share of it that nothing hides."""
    is_cut_off: bool

    def faults(self, display: str) -> list[str]:
        if not (self.size or self.uncovered or self.is_cut_off):
            return [f"{self.name} at {self.seconds:.1f} s is out of sight"]
        checks = {
            "cut off": self.is_cut_off,
            f"{1 - self.uncovered:.0%} covered": self.uncovered < LEAST_UNCOVERED,
            f"too small ({self.size:.1%})": self.size < LEAST_SIZE[display],
        }
        return [f"{self.name} at {self.seconds:.1f} s is {words}" for words, is_so in checks.items() if is_so]


def cases() -> Iterator[Case]:
    """Every declared pair, but for the walks that ask for nothing more than walking."""
    from immersive.exercises.catalogue import ENTRIES
    from immersive.exercises.declaration import DISPLAYS

    for name, entry in ENTRIES.items():
        if name == "trail" or "corridor" in entry.exercise.places():
            continue
        for place in entry.exercise.places():
            paced = ["self_paced=yes"] if place == "self-paced belt" else []
            if paced and "belt" in entry.exercise.places():
                continue
            for file, settings in _VARIANTS.get(name, [(None, [])]):
                for display in DISPLAYS[place]:
                    yield Case(name, "belt" in place, display, file, (*settings, *paced))


def sightings(
    case: Case,
    pictures: Path | None = None,
    more: tuple[str, ...] = (),
    moments: int = _MOMENTS,
    apart: float = _APART,
) -> list[Sighting]:
    """Plays until it has looked at a few moments at which there was a target."""
    from immersive.render.engine.comfort_settings import ComfortSettings
    from immersive.render.presenting.presenter import Presenter
    from immersive.render.views.gait_view import RoomView
    from immersive.station.catalogue import EXERCISES
    from immersive.station.preparing import prepare
    from immersive.station.request import Request
    from immersive.station.running import open_display
    from immersive.station.sessions import open_session
    from immersive.station.setup import load_station

    is_worn, settings = case.display == "headset", [*case.settings, *more]
    belt = "sim" if case.on_belt else "none"
    # The exercise is prepared for the display that shows it, since a display sets defaults such as screen_at.
    station = load_station(
        settings,
        display=case.display,
        quality="low",
        size=SIZES[case.display],
        tracker="sim:able",
        treadmill=belt,
    )
    request = Request(case.exercise, case.file, _LONGEST + moments * apart, 0, True, None, None, True)
    prepared, found = prepare(station, request), list[Sighting]()
    with open_display(prepared.station, offscreen=not is_worn) as display, ExitStack() as stack:
        assert display
        stack.enter_context(display.act())
        display.stage.comfort = prepared.station.values.read(ComfortSettings)
        session = open_session(stack, prepared.station, request, prepared.exercise, prepared.tracking, False)
        make = EXERCISES[case.exercise].view_of(session.exercise)
        view = make(display.stage, session.exercise, display.quality)
        presenter, due, looked, there_since = Presenter(session, view, display), 2.0, 0, 0.0
        for _ in range(200 if is_worn else 0):
            display.await_frame()
            presenter.draw()
            if not display.trouble:
                break
        if display.trouble:
            raise RuntimeError(display.trouble)
        wearer = _Wearer(stack, display, session) if is_worn else None
        stack.enter_context(session)
        while looked < moments and not session.results:
            session.advance(_STEP)
            presenter.arrange()
            targets = view.targets()
            if wearer:
                wearer.look_at(targets)
                presenter.arrange()
            there_since = there_since if targets else session.seconds
            # A target may take a moment to grow, and the picture to turn to it.
            if session.seconds >= max(due, there_since + 0.5):
                camera = _Camera(display, wearer)
                if wearer and isinstance(view, RoomView):
                    found += wearer.sightings_all_round(targets)
                else:
                    found += camera.sightings(targets, session.seconds)
                due, looked = session.seconds + apart, looked + 1
                if pictures:
                    pictures.mkdir(parents=True, exist_ok=True)
                    camera.usual.save(pictures / f"{case}-{looked}.png")
    return found


class _Wearer:
    """Moves a headset's eyes as the simulated patient would, since the runtime's own head stays still."""

    def __init__(self, stack: ExitStack, display: "Display", session: "Session") -> None:
        self._display, self._session = display, session
        self._room = display.sights[0].camera.get_parent().get_parent()
        self._head = self._room.attach_new_node("wearer")
        stack.callback(self._head.remove_node)
        display.footnote_anchor.hide()  # It is on the therapist's screen alone.
        # Text follows the head, and the vignette closes, by the clock. The session runs far faster than that.
        clock = SimpleNamespace(perf_counter=lambda: session.seconds)
        stack.enter_context(mock.patch(f"{type(display).__module__}.time", clock))

    def look_at(self, targets: Sequence["Target"]) -> None:
        from immersive.body.landmarks import Landmark

        walker, points = self._session.walker, getattr(self._session.tracker, "points", None)
        x, y, facing = walker or (0.0, 0.0, 0.0)
        head = self._head
        head.set_pos(x, y, _EYE_HEIGHT)
        if points is not None and not math.isnan(points[Landmark.HEAD].sum()):
            head.set_pos(*points[Landmark.HEAD].tolist())
        head.set_hpr(math.degrees(facing) - 90, 0, 0)
        if places := [self._place_to_look(each) for each in targets]:
            turns = [math.degrees(math.atan2(-each.x, each.y)) for each in places]
            rises = [math.degrees(math.atan2(each.z, each.xy.length())) for each in places]
            turn, rise = ((min(angles) + max(angles)) / 2 for angles in (turns, rises))
            head.set_h(head.get_h() + min(max(turn, -_MOST_ASIDE), _MOST_ASIDE))
            head.set_p(min(max(rise, -_MOST_DOWN), _MOST_UP))
        self.place_eyes()

    def sightings_all_round(self, targets: Sequence["Target"]) -> list[Sighting]:
        """Turns the wearer, with their avatar, to each target that is not underfoot."""
        from panda3d.core import TransformState

        scene, head, found = self._display.stage.scene, self._head, list[Sighting]()
        avatar = scene.find("**/avatar")
        before = avatar.get_transform(scene)
        for target in targets:
            self.look_at([])
            place = self._place_to_look(target)
            if place.xy.length() < _UNDERFOOT:
                continue
            turn, centre = math.degrees(math.atan2(-place.x, place.y)), head.get_pos(scene)
            about_head = TransformState.make_pos_hpr(centre, (turn, 0, 0)).compose(
                TransformState.make_pos(-centre)
            )
            avatar.set_transform(scene, about_head.compose(before))
            rise = math.degrees(math.atan2(place.z, place.xy.length()))
            head.set_hpr(head.get_h() + turn, min(max(rise, -_MOST_DOWN), _MOST_UP), 0)
            found += _Camera(self._display, self).sightings([target], self._session.seconds)
        avatar.set_transform(scene, before)
        return found

    def _place_to_look(self, target: "Target") -> "LPoint3f":
        """Where the wearer looks for it, relative to their head. A path is watched a few steps ahead."""
        place = _middle(target.node, self._head)
        if target.is_long and (distance := place.xy.length()):
            place.x, place.y = place.xy * _ALONG_A_PATH / distance
        return place

    def place_eyes(self) -> None:
        for sight, side in zip(self._display.sights, (-1, 1), strict=True):
            sight.camera.set_pos_hpr(self._head, (side * _HALF_SPACING, _EYES_AHEAD, 0), (0, 0, 0))


def _middle(node: "NodePath", seen_from: "NodePath") -> "LPoint3f":
    corners = node.get_tight_bounds(seen_from)
    return corners[0] + (corners[1] - corners[0]) / 2 if corners else node.get_pos(seen_from)


class _Placed(NamedTuple):
    """A target, and the part of the picture outside which it is not drawn."""

    target: "Target"
    area: "Flags"


class _Camera:
    """Takes the pictures of one moment."""

    def __init__(self, display: "Display", wearer: _Wearer | None) -> None:
        self._display, self._wearer = display, wearer
        self.usual = self._picture()
        self._rim = _rim(_differs(self.usual, self.usual.point(lambda _: 0), 0))

    def sightings(self, targets: Sequence["Target"], seconds: float) -> list[Sighting]:
        """Targets that lie apart share their pictures, which take most of the time."""
        shown = [each for each in targets if not each.node.is_hidden()]
        found = [Sighting(seconds, each.node.name, 0.0, 0.0, False) for each in targets if each not in shown]
        for group in self._groups(shown):
            found += self._sighted(group, seconds)
        return found

    def _groups(self, targets: Sequence["Target"]) -> list[list[_Placed]]:
        """In each, no two targets' areas overlap. The areas are from quick pictures with no scenery."""
        import numpy as np
        from scipy.ndimage import maximum_filter

        if len(targets) < 3:
            return [[_Placed(each, np.ones_like(self._rim))] for each in targets]
        scene, groups = self._display.stage.scene, list[list[_Placed]]()
        scene.hide()
        empty = self._picture()
        for target in targets:
            target.node.show_through()
            area = maximum_filter(_differs(self._picture(), empty, 0), 5)
            target.node.show()
            free = (group for group in groups if not any((area & each.area).any() for each in group))
            if (group := next(free, None)) is None:
                groups.append(group := [])
            group.append(_Placed(target, area))
        scene.show()
        return groups

    def _sighted(self, group: Sequence[_Placed], seconds: float) -> list[Sighting]:
        import numpy as np

        states = [(each.target.node, each.target.node.get_state()) for each in group]
        for node, _ in states:
            node.hide()
        without = self._picture()
        for node, _ in states:
            node.show()
            node.set_depth_test(False, 100)
            node.set_bin("unsorted", 0, 100)
        in_front = self._picture()
        for node, state in states:
            node.set_state(state)
        all_seen, all_whole = _differs(self.usual, without), _differs(in_front, without)
        if ((all_seen | all_whole) & ~np.any([each.area for each in group], axis=0)).any():
            # Something black did not show against the empty picture, so its owner is unknown.
            alone = [[each._replace(area=np.ones_like(self._rim))] for each in group]
            return [sighting for each in alone for sighting in self._sighted(each, seconds)]
        found = []
        for target, area in group:
            seen, whole = all_seen & area, all_whole & area
            if target.is_long and self._wearer:
                # A path may run out of the picture, whose edge in a headset is the comfort vignette.
                whole &= _differs(without, without.point(lambda _: 0))
            is_cut_off = not target.is_long and bool((whole & self._rim).any())
            size, uncovered = math.sqrt(seen.sum()) / len(seen), (seen & whole).sum() / max(whole.sum(), 1)
            found.append(Sighting(seconds, target.node.name, size, uncovered, is_cut_off))
        return found

    def _picture(self) -> "Image.Image":
        self._display.await_frame()
        if self._wearer:
            self._wearer.place_eyes()
        return self._display.stage.copy_of(self._display.draw)()


def _differs(one: "Image.Image", other: "Image.Image", by: int = _DIFFERENT) -> "Flags":
    import numpy as np
    from PIL import ImageChops

    red, green, blue = ImageChops.difference(one, other).split()
    return np.asarray(ImageChops.lighter(ImageChops.lighter(red, green), blue)) > by


def _rim(lit: "Flags") -> "Flags":
    """The outermost pixels of a picture, which may be a disc or have black bars."""
    from scipy.ndimage import binary_erosion, binary_fill_holes

    inside = binary_fill_holes(lit)
    rim: Flags = inside & ~binary_erosion(inside)
    return rim


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("exercises", nargs="*", metavar="EXERCISE")
    parser.add_argument("--display", action="append", help="all but the headset, if not given")
    parser.add_argument("--pictures", type=Path, help="a folder in which to save each moment")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    parser.add_argument("--moments", type=int, default=_MOMENTS, help="how often to look")
    parser.add_argument("--apart", type=float, default=_APART, help="the least seconds between two moments")
    asked = parser.parse_args()
    from immersive.errors import UserError
    from immersive.files.folders import moved_data_folder

    if unknown := set(asked.exercises) - {case.exercise for case in cases()}:
        parser.error(f"no targets are checked in {', '.join(sorted(unknown))}")
    failed = False
    for case in cases():
        is_wanted = case.display in (asked.display or ("monitor", "dome", "floor"))
        if not is_wanted or case.exercise not in (asked.exercises or [case.exercise]):
            continue
        with tempfile.TemporaryDirectory() as home, moved_data_folder(Path(home)):
            try:
                found = sightings(case, asked.pictures, tuple(asked.set), asked.moments, asked.apart)
            except UserError as error:
                parser.exit(2, f"{error}\n")
        faults = [fault for each in found for fault in each.faults(case.display)] if found else ["no target"]
        smallest, least = (
            min((s.size for s in found), default=0),
            min((s.uncovered for s in found), default=0),
        )
        print(
            f"{case!s:36} smallest {smallest:5.1%}, least uncovered {least:4.0%}",
            *faults,
            sep="  ",
            flush=True,
        )
        failed |= bool(faults)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
