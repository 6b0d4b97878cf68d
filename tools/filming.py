"""Films our avatar with a virtual camera, which gives video with exact truth.

    python -m tools.filming SCENE_OR_RECORDING OUT.mp4 [--view side] [--size 640x480] [--rate 30]

The truth is saved beside the video, as OUT.npz. In Python: `film(scene("treadmill"), path)`, or
`pictures(shot)` with no file, or a `Studio` for one posture at a time. Only one can film at a time, and never
while a `Stage` is open. A real recording may face any way, so film `centred(recording)`.
"""

import argparse
import math
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import astuple, dataclass, replace
from importlib import import_module
from pathlib import Path
from typing import Literal

if __name__ == "__main__":
    import_module("tools.usage" if __package__ else "usage").check_arguments()

import numpy as np
from panda3d.core import Camera as CameraNode
from panda3d.core import LMatrix4f, PerspectiveLens, Shader

from immersive.arrays import Bytes, Floats, lengths
from immersive.body.landmarks import SIDES, Landmark, centre_and_facing, landmark, turned
from immersive.body.measurements import Measurements
from immersive.body.motion_files import read_recording
from immersive.body.posing import Poser
from immersive.body.puppet import Puppet
from immersive.body.recording import Recording
from immersive.body.skeleton import Posture, Skeleton
from immersive.body.stepping import Stance
from immersive.body.vision.lens import USUAL_FIELD, Lens
from immersive.render.avatars.avatar import Avatar
from immersive.render.engine.geometry import attach, box
from immersive.render.engine.stage import Stage, WindowOptions
from immersive.render.world.sky import DAYLIGHTS

from .filmed_movements import arm_raises, standing, walk

Point = tuple[float, float, float]
Prop = Literal["belt", "handrail", "chair"]
"""Each is for a patient at the origin who faces +x."""
BEARINGS = {"front": 0.0, "diagonal": -45.0, "side": -90.0, "left": 90.0, "behind": 180.0}
"""Degrees anticlockwise from +x at which the camera stands. `side` is on the patient's right."""

_GREY, _DARK, _WOOD = (0.6, 0.62, 0.65), (0.17, 0.17, 0.19), (0.55, 0.38, 0.22)
_POSTS = [(x, y) for x in (-0.2, 0.2) for y in (-0.2, 0.2)]
_BOXES: dict[Prop, list[tuple[Point, Point, Point]]] = {
    "belt": [
        ((-1.0, -0.3, -0.02), (0.9, 0.3, 0.003), _DARK),
        ((-1.05, -0.42, -0.02), (0.95, 0.42, 0.002), _GREY),
        ((0.9, -0.42, 0), (1.15, 0.42, 0.14), _DARK),
    ],
    "handrail": [
        part
        for y in (-0.42, 0.42)
        for part in (
            ((-0.5, y - 0.025, 0.9), (0.95, y + 0.025, 0.95), _GREY),
            ((0.9, y - 0.025, 0), (0.95, y + 0.025, 0.9), _GREY),
            ((-0.5, y - 0.025, 0), (-0.45, y + 0.025, 0.9), _GREY),
        )
    ],
    "chair": [
        ((-0.22, -0.22, 0.38), (0.26, 0.22, 0.42), _WOOD),
        ((-0.22, -0.22, 0.6), (-0.18, 0.22, 0.88), _WOOD),
        *(((x - 0.02, y - 0.02, 0), (x + 0.02, y + 0.02, 0.6 if x < 0 else 0.38), _WOOD) for x, y in _POSTS),
    ],
}
_ROOM: list[tuple[Point, Point, Point]] = [
    ((-12, -12, -1), (12, 12, 0), (0.62, 0.55, 0.46)),
    *(((x, -12, 0), (x + 1, 12, 9), (0.9, 0.89, 0.84)) for x in (-11, 10)),
    *(((-12, y, 0), (12, y + 1, 9), (0.86, 0.88, 0.86)) for y in (-11, 10)),
    *(((x, y, 0), (x + 1, y + 0.2, 2.1), _WOOD) for x in (-4, 3) for y in (-10.1, 9.9)),
    *(((x, y, 1), (x + 0.2, y + 1.6, 2.2), (0.6, 0.75, 0.9)) for y in (-4.5, 3) for x in (-10.1, 9.9)),
]
_VERTEX = """#version 330
uniform mat4 p3d_ModelViewProjectionMatrix;
uniform vec3 paint;
in vec4 p3d_Vertex;
in vec3 p3d_Normal;
flat out vec3 shade;
void main() {
    shade = paint * (0.86 + dot(p3d_Normal, vec3(0.04, -0.06, 0.14)));
    gl_Position = p3d_ModelViewProjectionMatrix * p3d_Vertex;
}"""
_FRAGMENT = """#version 330
flat in vec3 shade;
out vec4 colour;
void main() { colour = vec4(shade, 1.0); }"""


@dataclass(frozen=True)
class Camera:
    """The camera that films a scene: where it stands and aims, in metres, and its lens and frame rate."""

    place: Point
    aim: Point = (0.0, 0.0, 0.95)
    roll: float = 0.0
    """Radians, clockwise as seen from behind it."""
    field: float = USUAL_FIELD
    """Radians across the picture's longer side."""
    size: tuple[int, int] = (640, 480)
    rate: float = 30.0

    @classmethod
    def at(cls, view: str | float, distance: float = 3.0, height: float = 1.0, aim: float = 1.0) -> "Camera":
        """Looking at the origin, `aim` metres up. `view` is one of `BEARINGS`, or degrees like them."""
        bearing = math.radians(BEARINGS[view] if isinstance(view, str) else view)
        return cls((distance * math.cos(bearing), distance * math.sin(bearing), height), (0.0, 0.0, aim))

    @property
    def line_of_sight(self) -> float:
        return math.atan2(self.aim[1] - self.place[1], self.aim[0] - self.place[0])

    @property
    def axes(self) -> Floats:
        """Rows of right, down and ahead, in the room."""
        ahead = _unit(np.subtract(self.aim, self.place))
        right = _unit(np.cross(ahead, (0, 0, 1)))
        down, cos, sin = np.cross(ahead, right), math.cos(self.roll), math.sin(self.roll)
        return np.array([cos * right + sin * down, cos * down - sin * right, ahead])

    def pixels(self, points: Floats) -> Floats:
        return Lens(self.size, self.field).pixels((points - self.place) @ self.axes.T)


@dataclass(frozen=True)
class Shot:
    """One scene to film: the patient's movement, the camera, and whatever else is in the room."""

    patient: Recording
    camera: Camera
    props: tuple[Prop, ...] = ()
    others: tuple[Recording, ...] = ()
    """Up to three more people, in other clothes. Each keeps their last posture when their recording ends."""


@dataclass(frozen=True)
class Truth:
    """What a rendered video really shows, against which tracking is compared."""

    recording: Recording
    """The avatar's own landmarks in the room, in each frame of the video."""
    height: float
    camera: Camera

    def save(self, path: Path) -> None:
        camera = np.hstack(astuple(self.camera))
        np.savez_compressed(path, points=self.recording.points, height=self.height, camera=camera)

    @classmethod
    def of_video(cls, video: Path) -> "Truth":
        with np.load(video.with_suffix(".npz")) as saved:
            row = saved["camera"].tolist()
            size = int(row[8]), int(row[9])
            camera = Camera(tuple(row[:3]), tuple(row[3:6]), row[6], row[7], size, row[10])
            return cls(Recording(saved["points"], camera.rate, video.stem), float(saved["height"]), camera)


class Actor:
    """Gives the avatar a person's posture. Its ankles go exactly where theirs are, so no foot slides."""

    def __init__(self, sizes: Measurements, seated: bool = False) -> None:
        """`seated` is for legs that are not known."""
        self.skeleton = Skeleton(sizes)
        self._puppet, self._poser = Puppet(self.skeleton, seated), Poser(self.skeleton)
        self._hips, self._knees, self._ankles = (
            [landmark(side, part) for side in SIDES] for part in ("hip", "knee", "ankle")
        )

    def posture(self, points: Floats) -> Posture:
        posture = self._puppet.posture(Stance(0, 0), points, 0.0)
        ankles = points[self._ankles]
        if np.isnan(ankles).any():
            return posture
        sizes, posed = self.skeleton.measurements, self.skeleton.points(posture)
        legs, longest = posed[self._hips] - ankles, 0.999 * (sizes.thigh + sizes.shank)
        highest = np.sqrt(np.maximum(longest**2 - lengths(legs[:, :2]) ** 2, 0))
        sinking = np.array([0, 0, max(float((legs[:, 2] - highest).max()), 0)])
        hips = posed[self._hips] - sinking
        span, along = lengths(ankles - hips)[:, None], _unit(ankles - hips)
        bend = posed[self._knees] - posed[self._hips] + 0.03 * posture.rotations[0, :, 0]
        bend = _unit(bend - along * (bend * along).sum(axis=1, keepdims=True))
        down = (span**2 + sizes.thigh**2 - sizes.shank**2) / (2 * span)
        moved = points - sinking
        moved[Landmark.PELVIS], moved[self._hips] = posture.root - sinking, hips
        moved[self._knees] = hips + down * along + np.sqrt(np.maximum(sizes.thigh**2 - down**2, 0)) * bend
        feet = [landmark(side, part) for side in SIDES for part in ("ankle", "heel", "toe")]
        moved[feet] = points[feet]
        return self._poser.posture(moved)


class Studio:
    """A plain room. As a context manager, it closes itself."""

    def __init__(
        self, skeletons: Sequence[Skeleton], size: tuple[int, int] = (640, 480), props: Sequence[Prop] = ()
    ) -> None:
        """The first skeleton is the patient's."""
        self._stage = Stage(WindowOptions(size, offscreen=True))
        self.scene = scene = self._stage.scene
        scene.set_shader_inputs(**DAYLIGHTS["noon"]._asdict(), breeze=(0.0, 0.0), dimming=0.0)
        self._paint = Shader.make(Shader.SL_GLSL, _VERTEX, _FRAGMENT)
        for part in _ROOM + [part for prop in props for part in _BOXES[prop]]:
            self.add_box(*part)
        self._avatars = [Avatar(scene, skeleton) for skeleton in skeletons]
        tops = [(0.9, 0.9, 0.88), (0.76, 0.24, 0.22), (0.3, 0.6, 0.3)]
        for avatar, top in zip(self._avatars[1:], tops, strict=False):
            avatar.dress(top, trousers=(0.12, 0.14, 0.3), hair=(0.2, 0.13, 0.1))
        self._lens = PerspectiveLens()
        self._lens.set_near_far(0.1, 40)
        self._eye = scene.attach_new_node(CameraNode("camera", self._lens))
        self._stage.window.make_display_region().set_camera(self._eye)

    def __enter__(self) -> "Studio":
        return self

    def __exit__(self, *_: object) -> None:
        self._stage.close()

    def add_box(self, low: Point, high: Point, colour: Point) -> None:
        node = attach(self.scene, box(low, high))
        node.set_shader(self._paint)
        node.set_shader_input("paint", colour)

    def picture(self, postures: Sequence[Posture | None], camera: Camera) -> Bytes:
        """[row, column, 3] in blue, green and red, at the studio's size. None is someone who is away."""
        for avatar, posture in zip(self._avatars, postures, strict=True):
            if posture is None:
                avatar.root.hide()
            else:
                avatar.root.show()
                avatar.pose(posture)
        size = self._stage.size
        focal = Lens(size, camera.field).focal
        self._lens.set_fov(*(math.degrees(2 * math.atan(side / 2 / focal)) for side in size))
        right, down, ahead = camera.axes.tolist()
        up = [-each for each in down]
        numbers: list[float] = [*right, 0, *ahead, 0, *up, 0, *camera.place, 1]
        self._eye.set_mat(LMatrix4f(*numbers))
        self.scene.set_shader_input("eye", camera.place)
        return np.ascontiguousarray(np.asarray(self._stage.draw_picture())[..., ::-1])


def truth_of(shot: Shot) -> Truth:
    """It draws nothing, so it is quick."""
    skeleton, postures = _played(shot.patient, shot)
    points = np.array([skeleton.points(posture) for posture in postures])
    return Truth(
        Recording(points, shot.camera.rate, shot.patient.name), skeleton.measurements.height, shot.camera
    )


def cast_of(shot: Shot) -> list[tuple[Skeleton, list[Posture]]]:
    """Each person's skeleton, and their posture in each frame. The patient comes first."""
    return [_played(person, shot) for person in (shot.patient, *shot.others)]


def pictures(shot: Shot) -> Iterator[Bytes]:
    """Each frame, in blue, green and red. Frame n is at n / rate seconds."""
    cast = cast_of(shot)
    with Studio([skeleton for skeleton, _ in cast], shot.camera.size, shot.props) as studio:
        for postures in zip(*(postures for _, postures in cast), strict=True):
            yield studio.picture(postures, shot.camera)


def film(shot: Shot, path: Path) -> Truth:
    """Writes H.264, and the truth beside it for `Truth.of_video`."""
    import imageio_ffmpeg

    encoder = imageio_ffmpeg.write_frames(
        str(path.absolute()),
        shot.camera.size,
        pix_fmt_in="bgr24",
        fps=shot.camera.rate,
        quality=None,
        macro_block_size=2,
        ffmpeg_log_level="error",
        output_params=["-preset", "ultrafast", "-crf", "20"],
    )
    with closing(encoder):
        encoder.send(None)
        for picture in pictures(shot):
            encoder.send(picture)
    truth = truth_of(shot)
    truth.save(path.with_suffix(".npz"))
    return truth


def moved(recording: Recording, x: float, y: float) -> Recording:
    return replace(recording, points=recording.points + np.array([x, y, 0]))


def centred(recording: Recording) -> Recording:
    """About the origin and facing +x on the whole, as `Camera.at` and the props expect."""
    centre, facing = centre_and_facing(recording.points)
    x, y, _ = np.nanmedian(centre, axis=0)
    way = math.atan2(np.nanmean(np.sin(facing)), np.nanmean(np.cos(facing)))
    return replace(recording, points=turned(moved(recording, -x, -y).points, -way))


SCENES = (
    *("treadmill", "limp-left", "limp-right", "handrail", "therapist", "across"),
    *("abduction", "flexion", "scaption", "seated", "hips-up"),
)


def scene(name: str, seconds: float = 12.0) -> Shot:
    """One of `SCENES`. The patient is 1.7 m tall, faces +x, and keeps still for the first 3 s.

    Belts reach 1 m/s, or 0.7 m/s with a limp, 1.5 s later. The limping side's step is the longer and slower.
    """
    side, front = Camera.at("side"), Camera.at("front", aim=1.1)
    match name:
        case "treadmill":
            return Shot(walk(seconds), side, ("belt",))
        case "limp-left" | "limp-right":
            return Shot(walk(seconds, 0.7, limp=name.removeprefix("limp-")), side, ("belt",))
        case "handrail":
            return Shot(walk(seconds), side, ("belt", "handrail"))
        case "therapist":
            return Shot(arm_raises("abduction", seconds), front, others=(moved(standing(), -0.3, 0.8),))
        case "across":
            return Shot(moved(walk(seconds, on_belt=False), -2.4, 0), Camera.at("side", 5.0))
        case "abduction":
            return Shot(arm_raises("abduction", seconds), front)
        case "flexion":
            return Shot(arm_raises("flexion", seconds), Camera.at("side", aim=1.1))
        case "scaption":
            return Shot(arm_raises("scaption", seconds), Camera.at(35, aim=1.1))
        case "seated":
            return Shot(arm_raises("abduction", seconds, True), Camera.at("front", 2.6, aim=0.9), ("chair",))
        case "hips-up":
            return Shot(arm_raises("abduction", seconds), Camera.at("front", 1.6, 1.4, 1.45))
    raise ValueError(f"There is no scene called {name}.")


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / lengths(vectors)[..., None])


def _played(person: Recording, shot: Shot) -> tuple[Skeleton, list[Posture]]:
    actor = Actor(Measurements.of_points(person.points) or Measurements.of_height(), "chair" in shot.props)
    times = np.arange(int(shot.patient.duration * shot.camera.rate + 1e-6) + 1) / shot.camera.rate
    columns = person.points.reshape(len(person.points), -1).T
    points = np.array([np.interp(times, person.times, column) for column in columns]).T
    return actor.skeleton, [actor.posture(frame) for frame in points.reshape(len(times), -1, 3)]


def main() -> None:
    parser = argparse.ArgumentParser(description="Films the avatar, and saves the truth beside the video.")
    parser.add_argument(
        "what", help="a motion file, or a scene such as treadmill, limp-left, abduction or seated"
    )
    parser.add_argument("video", type=Path)
    parser.add_argument("--seconds", type=float, default=12, help="of a scene")
    parser.add_argument("--view", choices=list(BEARINGS), help="front, diagonal, side, left or behind")
    parser.add_argument("--distance", type=float, default=3, help="metres, with --view")
    parser.add_argument("--height", type=float, default=1, help="metres, with --view")
    parser.add_argument("--roll", type=float, default=0, help="degrees")
    parser.add_argument("--field", type=float, default=math.degrees(USUAL_FIELD), help="degrees")
    parser.add_argument("--size", default="640x480")
    parser.add_argument("--rate", type=float, default=30)
    parser.add_argument(
        "--prop", action="append", choices=list(_BOXES), default=[], help="belt, handrail or chair"
    )
    asked = parser.parse_args()
    if asked.what in SCENES:
        shot = scene(asked.what, asked.seconds)
    else:
        shot = Shot(centred(read_recording(Path(asked.what))), Camera.at("side"))
    width, height = map(int, asked.size.split("x"))
    camera = replace(
        Camera.at(asked.view, asked.distance, asked.height) if asked.view else shot.camera,
        roll=math.radians(asked.roll),
        field=math.radians(asked.field),
        size=(width, height),
        rate=asked.rate,
    )
    truth = film(replace(shot, camera=camera, props=(*shot.props, *asked.prop)), asked.video)
    print(f"{asked.video}: {len(truth.recording.points)} frames of a person {truth.height:.2f} m tall")


if __name__ == "__main__":
    main()
