"""Moves the headset and the controllers of Monado 25's remote driver.

In OpenXR's axes: x is to the right, y up and z back. Quaternions are x, y, z, w. Nothing is acknowledged.
"""

import socket
import struct
from collections.abc import Sequence
from dataclasses import dataclass

_MAGIC = b"mndrmt3\0"
_HEAD = struct.Struct("<" + "4f7f4x" * 2 + "7f?3x")
# The pose, two velocities, five curls, the analogue inputs, two flags, and the buttons.
_HAND = struct.Struct("<7f24x5f32x2?14x")
_UNTURNED = (0.0, 0.0, 0.0, 1.0)
EYE_SPACING = 0.064  # m


@dataclass
class Part:
    position: Sequence[float]
    turn: Sequence[float] = _UNTURNED
    tracked: bool = True
    joints: bool = False
    """Whether a hand's joints are seen. The head has neither this nor a way to be lost."""


class Remote:
    def __init__(self) -> None:
        self.head = Part((0, 1.6, 0))
        self.hands = {"left": Part((-0.2, 1.1, -0.3)), "right": Part((0.2, 1.1, -0.3))}
        self.fields_of_view = [(-0.9, 0.75, 0.75, -0.85), (-0.75, 0.9, 0.75, -0.85)]
        """For each eye, radians to the left, right, top and bottom."""
        self._driver: socket.socket | None = None

    def connect(self, driver: socket.socket) -> None:
        """Again after a restart, with everything where it was."""
        self.close()
        self._driver = driver
        driver.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        # It greets with two states, its first and its latest.
        driver.recv(2 * (len(_MAGIC) + _HEAD.size + 2 * _HAND.size), socket.MSG_WAITALL)
        self.send()

    def send(self) -> None:
        assert self._driver
        views = [
            number
            for angles, side in zip(self.fields_of_view, (-0.5, 0.5), strict=True)
            for number in (*angles, *_UNTURNED, side * EYE_SPACING, 0, 0)
        ]
        packet = _MAGIC + _HEAD.pack(*views, *self.head.turn, *self.head.position, True)
        for hand in self.hands.values():
            packet += _HAND.pack(*hand.turn, *hand.position, *[0] * 5, hand.joints, hand.tracked)
        self._driver.sendall(packet)

    def close(self) -> None:
        if self._driver:
            self._driver.close()
