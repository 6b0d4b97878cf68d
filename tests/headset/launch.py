"""The real `immersive` command, with an onlooker: launch.py FOLDER ARGUMENTS

After each frame it writes what the patient and the therapist could see to FOLDER/seen.json. It changes
nothing in Immersive. FOLDER/quirks.json makes Monado behave as other runtimes and headsets do, and can hang
markers in the scene.
"""

import ctypes
import json
import sys
from pathlib import Path

import xr

from immersive.cli.main import main
from immersive.devices.virtual_belts import KeyboardTreadmill
from immersive.render.assets import shader
from immersive.render.geometry import attach, box
from immersive.render.presenter import Presenter

FOLDER = Path(sys.argv.pop(1))
quirks = json.loads((FOLDER / "quirks.json").read_text())
frames, buzzes, markers = 0, [], []


def wrapping(owner, name):
    def install(wrapper):
        real = getattr(owner, name)
        setattr(owner, name, lambda *arguments: wrapper(real, *arguments))

    return install


@wrapping(xr, "enumerate_swapchain_formats")
def formats(real, session):
    return [kind for kind in real(session) if kind in quirks.get("formats", [kind])]


@wrapping(xr, "enumerate_reference_spaces")
def spaces(real, session):
    return [kind for kind in real(session) if kind != xr.ReferenceSpaceType.STAGE or "no_stage" not in quirks]


@wrapping(xr, "get_reference_space_bounds_rect")
def bounds(real, *arguments):
    return xr.Extent2Df(*quirks["bounds"]) if "bounds" in quirks else real(*arguments)


@wrapping(xr, "locate_views")
def views(real, *arguments):
    state, found = real(*arguments)
    return xr.ViewState() if quirks.get("head_lost") else state, found


@wrapping(xr, "locate_space")
def space(real, *arguments):
    return xr.SpaceLocation() if quirks.get("head_lost") else real(*arguments)


def drop_context(real, *arguments):
    result = real(*arguments)
    if quirks.get("drops_context"):
        gl = ctypes.CDLL("libGL.so.1")
        gl.glXGetCurrentDisplay.restype = ctypes.c_void_p
        gl.glXMakeCurrent(ctypes.c_void_p(gl.glXGetCurrentDisplay()), None, None)
    return result


for call in ("create_session", "wait_swapchain_image", "end_frame"):
    wrapping(xr, call)(drop_context)


@wrapping(xr, "apply_haptic_feedback")
def buzz(real, session, where, vibration):
    real(session, where, vibration)
    buzzes.append(xr.path_to_string(session.instance, where.subaction_path))


@wrapping(KeyboardTreadmill, "stop")
def stop_belt(real, belt, *cause):
    real(belt, *cause)
    (FOLDER / "belt stopped").touch()


@wrapping(Presenter, "draw")
def draw(real, presenter):
    global frames, quirks
    real(presenter)
    frames, quirks = frames + 1, json.loads((FOLDER / "quirks.json").read_text())
    session, display = presenter._session, presenter._display
    for place, colour in quirks.get("markers", [])[len(markers) :]:
        markers.append(marker := attach(display.stage.scene, box([-0.015] * 3, [0.015] * 3)))
        marker.set_pos(*place)
        marker.set_shader(shader("flat", "panel"))
        marker.set_shader_inputs(size=(1, 1), backing=(*(part / 255 for part in colour), 1))
        marker.set_depth_test(False)
        marker.set_bin("fixed", 100)
    exercise, points = session.exercise, getattr(session.tracker, "points", None)
    targets = exercise.scene.targets if exercise.uses_arms else []
    seen = {
        "frames": frames,
        "seconds": session.seconds,
        "paused": session.paused,
        "standing": session.standing,
        "trouble": session.trouble,
        "caption": exercise.caption[0],
        "detail": exercise.caption[1],
        "readings": dict(exercise.readings()),
        "targets": {target.label or target.kind: target.position for target in targets},
        "shown": exercise.palms if exercise.uses_arms else {},
        "gains": exercise.amplifier.gains if exercise.uses_arms else {},
        "distance": exercise.distance,
        "heading": display.head.get_h(),
        "points": None if points is None else points.tolist(),
        "eyes": list(display.head.get_pos()),
        "text": list(display.caption_anchor.get_pos(display.stage.scene)),
        "buzzes": buzzes,
    }
    (FOLDER / "seen.new").write_text(json.dumps(seen))
    (FOLDER / "seen.new").replace(FOLDER / "seen.json")


main()
