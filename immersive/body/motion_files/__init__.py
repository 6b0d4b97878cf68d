"""Recordings of movement in BVH, C3D, TRC and CSV, read into our landmarks.

A format's reader gives a `Capture`: named points, as the file has them. `naming` finds what the names mean,
`timing` evens the frames and fills gaps, `placing` finds units and axes, and `centres` makes landmarks.
"""

from immersive.body.motion_files.centres import landmark_reader
from immersive.body.motion_files.reading import SUFFIXES, read_recording

__all__ = ["SUFFIXES", "landmark_reader", "read_recording"]
