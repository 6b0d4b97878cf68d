"""The space that a patient walks in, and the three circles that stand for the patient.

The origin is the room's middle, with x along it and y across. On a treadmill it is the belt's middle, with x
ahead and y to the left.
"""

from immersive.settings import Settings, number


class RoomSettings(Settings):
    room_length: float = number(8.0, 6, 11, "m", "Length of the space that the patient may walk in")
    room_width: float = number(2.0, 1.3, 2.4, "m", "Width of that space")
    rest_zone: float = number(0.7, 0.6, 1.5, "m", "Length of the zone at each end in which the patient rests")
    rest_seconds: float = number(5.0, 2, 120, "s", "The rest after each segment, with its feedback")
    belt_width: float = number(0.6, 0.45, 1.5, "m", "Width of the treadmill's belt, which games keep within")
    belt_length: float = number(1.6, 1.3, 4, "m", "Length of the treadmill's belt")
    visual_circle: float = number(0.3, 0.2, 0.6, "m", "The narrowest gap that the patient would walk through")
    collider_circle: float = number(0.2, 0.1, 0.6, "m", "The patient's width when passing an obstacle")
    gravity_circle: float = number(0.05, 0.01, 0.2, "m", "The patient's centre, which must touch the path")
