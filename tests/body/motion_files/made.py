"""A person of known shape, and files of them. They face +x with their left on +y, and raise the left arm."""

import numpy as np

from immersive.body.landmarks import Landmark

_CENTRAL = {"pelvis": (0, 0, 0.9), "neck": (0, 0, 1.43), "head": (0, 0, 1.6)}
_LEFT = {
    "shoulder": (0, 0.18, 1.38),
    "elbow": (0, 0.18, 1.1),
    "wrist": (0.05, 0.18, 0.85),
    "hip": (0, 0.09, 0.9),
    "knee": (0.02, 0.09, 0.49),
    "ankle": (0, 0.09, 0.075),
    "toe": (0.15, 0.09, 0.025),
}
PARTS = (*_CENTRAL, *_LEFT)
Y_UP = np.array([[0, 1, 0], [0, 0, 1], [1, 0, 0]])


def person(frames=30):
    """Each landmark's [frame, 3]."""
    rest = dict(_CENTRAL)
    for part, (x, y, z) in _LEFT.items():
        rest |= {f"left_{part}": (x, y, z), f"right_{part}": (x, -y, z)}
    body = {name: np.tile(np.array(place, float), (frames, 1)) for name, place in rest.items()}
    angle = np.linspace(0, 1.2, frames)
    for name in ("left_elbow", "left_wrist"):
        drop = 1.38 - body[name][:, 2]
        body[name][:, 1:] = np.column_stack([0.18 + drop * np.sin(angle), 1.38 - drop * np.cos(angle)])
    return {name: places + np.outer(np.arange(frames), [0.002, 0, 0]) for name, places in body.items()}


def changed(body, matrix=None, scale=1.0, shift=(0, 0, 0)):
    matrix = np.eye(3) if matrix is None else np.array(matrix)
    return {name: scale * places @ matrix.T + shift for name, places in body.items()}


def error(points, body):
    """The most metres between landmarks and the body's; NaN if one is lost."""
    return np.max([np.abs(points[:, Landmark[name.upper()]] - places) for name, places in body.items()])


def _rows(body, leading, separator):
    values = np.hstack(list(body.values()))
    cells = [["" if np.isnan(value) else f"{value:.5f}" for value in row] for row in values]
    return [separator.join([start, *row]) for start, row in zip(leading, cells, strict=True)]


def csv_text(body, times=None, time="time", column="{}_{}"):
    times = np.arange(len(next(iter(body.values())))) / 30 if times is None else times
    header = ",".join([time, *(column.format(name, axis) for name in body for axis in "xyz")])
    leading = [moment if isinstance(moment, str) else f"{moment:.3f}" for moment in times]
    return "\n".join([header, *_rows(body, leading, ",")]) + "\n"


def csv_by_joint_text(body):
    rows = [
        f"{frame / 30:.3f},{name},{','.join(f'{value:.5f}' for value in places[frame])}"
        for frame in range(len(body["pelvis"]))
        for name, places in body.items()
    ]
    return "\n".join(["time,joint,x,y,z", *rows]) + "\n"


def trc_text(body, units="m", rate=30, start=0.0):
    frames = len(next(iter(body.values())))
    header = [
        "PathFileType\t4\t(X/Y/Z)\tmade.trc",
        "DataRate\tCameraRate\tNumFrames\tNumMarkers\tUnits",
        f"{rate}\t{rate}\t{frames}\t{len(body)}\t{units}",
        "Frame#\tTime\t" + "\t\t\t".join(body),
        "\t\t" + "\t".join(f"{axis}{number + 1}" for number in range(len(body)) for axis in "XYZ"),
        "",
    ]
    leading = [f"{frame + 1}\t{start + frame / rate:.3f}" for frame in range(frames)]
    return "\n".join(header + _rows(body, leading, "\t")) + "\n"


def bvh_text(motion=None, prefix="", six_channels=False, dummy_root=False):
    """In centimetres with y up. `motion` is degrees, [frame, joint, 3], in an order that differs by joint."""
    rest = {name: 100 * Y_UP @ places[0] for name, places in person().items()}
    children = {
        "pelvis": ["left_hip", "right_hip", "neck"],
        "neck": ["head", "left_shoulder", "right_shoulder"],
    }
    for side in ("left", "right"):
        for chain in (("hip", "knee", "ankle", "toe"), ("shoulder", "elbow", "wrist")):
            children |= {f"{side}_{chain[at]}": [f"{side}_{part}"] for at, part in enumerate(chain[1:])}
    motion = np.zeros((8, len(rest), 3)) if motion is None else motion
    lines, columns, turns = [], [], iter(np.moveaxis(motion, 1, 0))

    def add(name, origin, keyword="JOINT"):
        offset, moves = rest[name] - origin, six_channels or name == "pelvis"
        order = ("ZXY", "XYZ", "YXZ")[len(name) % 3]
        channels = [f"{axis}position" for axis in "XYZ" * moves] + [f"{axis}rotation" for axis in order]
        lines.extend([f"{keyword} {prefix}{name}", "{", "OFFSET {:.3f} {:.3f} {:.3f}".format(*offset)])
        lines.append(f"CHANNELS {len(channels)} {' '.join(channels)}")
        columns.extend([np.tile(offset, (len(motion), 1))] * moves + [next(turns)])
        for child in children.get(name, []):
            add(child, rest[name])
        lines.extend(["End Site", "{", "OFFSET 0 0 0", "}"] * (name not in children) + ["}"])

    add("pelvis", 0, "JOINT" if dummy_root else "ROOT")
    if dummy_root:
        lines = ["ROOT Reference", "{", "OFFSET 0 0 0", "CHANNELS 0", *lines, "}"]
    rows = [" ".join(f"{value:.4f}" for value in row) for row in np.hstack(columns)]
    return "\n".join(
        ["HIERARCHY", *lines, "MOTION", f"Frames: {len(rows)}", "Frame Time: .033333", *rows, ""]
    )


def skin_markers(body):
    """Plug-in Gait's, where they would lie on that person."""
    markers = {"C7": body["neck"] + [-0.06, 0, 0.02], "CLAV": body["neck"] + [0.06, 0, -0.02]}
    for letter, side, out in (("L", "left", 1), ("R", "right", -1)):
        for name, part, (x, y, z) in (
            ("ASI", "hip", (0.05, 0.035, 0.086)),
            ("PSI", "hip", (-0.12, -0.045, 0.086)),
            ("KNE", "knee", (0, 0.055, 0)),
            ("ANK", "ankle", (0, 0.04, 0)),
            ("HEE", "ankle", (-0.06, 0, -0.04)),
            ("TOE", "toe", (0, 0, 0)),
            ("SHO", "shoulder", (0, 0, 0.045)),
            ("WRA", "wrist", (0.03, 0, 0)),
            ("WRB", "wrist", (-0.03, 0, 0)),
        ):
            markers[letter + name] = body[f"{side}_{part}"] + [x, out * y, z]
        arm = (body[f"{side}_elbow"] - body[f"{side}_shoulder"]) / 0.28
        markers[letter + "ELB"] = body[f"{side}_elbow"] + out * 0.035 * np.cross([1, 0, 0], arm)
    return markers
