"""Moving control points until the spline through them turns gently, while it stays near the old line.

Damped least squares (Levenberg and Marquardt), with a rising penalty on turning too fast. The penalty is on
the angle between neighbouring samples and not on curvature, which is infinite where a trail doubles back.
Places are complex numbers, x + iy.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy  # Its parts load when they are first used.
from numpy.typing import NDArray

from immersive.arrays import Flags, Floats, Integers
from immersive.trail.repairs.allowance import Allowance

Places = NDArray[np.complexfloating[Any, Any]]

# Shares of a section. They crowd at its ends, where the spline turns fastest.
_T = np.array([0, 0.004, 0.03, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.97, 0.996, 1])
_COMPARED = slice(2, -1, 2)  # the samples that are held near the old line
_VELOCITY = np.array([6 * _T * (1 - _T), (1 - _T) * (1 - 3 * _T), _T * (3 * _T - 2)], complex)
_NUDGE = 1e-6  # m, for derivatives
_NUDGES = _NUDGE * np.vstack([np.zeros(4), np.kron(np.eye(4), [[1], [1j]])])[:, None, :]
_AIM, _ENOUGH = 1.06, 1.025  # of the allowed radius; the rest is for rounding and for what samples miss
_PENALTIES = (1.0, 5.0, 30.0, 200.0)
_MOST_STEPS = 15  # for each penalty
_SLIDING = 0.25  # the weight of moving along the old line, against that of leaving it
_CLOSEST = 0.15  # radii between two points


@dataclass(frozen=True)
class Layout:
    """A trail's control points during a repair. Those marked `free` may be moved."""

    places: Places
    origins: Floats
    """For each point, the distance along the old trail that it stands for, in rising order."""
    free: Flags


@dataclass(frozen=True)
class Bent:
    """The control points after a turn has been widened, as complex numbers in metres."""

    places: Places
    stray: float
    """Metres: the furthest that either line, the new or the old, is from the other."""


def bend(layout: Layout, allowance: Allowance) -> Bent | None:
    """Moves the free points until the turns are within the allowance, or returns None if it cannot."""
    sections = _Sections(layout, allowance)
    places = layout.places
    for penalty in _PENALTIES:
        places = sections.settled(places, penalty)
        if sections.gentle(places):
            return Bent(places, sections.stray(places))
    return None


class _Sections:
    """The sections of the spline that the free points shape. Each depends on four points."""

    def __init__(self, layout: Layout, allowance: Allowance) -> None:
        old, count = allowance.before, len(layout.places)
        fours = np.arange(count - (not old.closed))[:, None] + np.arange(-1, 3)
        fours = fours % count if old.closed else fours.clip(0, count - 1)
        self._fours: Integers = fours[layout.free[fours].any(axis=1)]
        self._free, self._unit = layout.free, allowance.prescription.min_turn_radius

        start, end = layout.origins[self._fours[:, 1:3]].T
        span = (end - start) % old.length if old.closed else end - start
        self._old, self._start, self._span = old, start[:, None], span[:, None]
        along = self._start + self._span * _T
        allowed = allowance.radius(along)
        self._radius = np.minimum(allowed[:, 1:], allowed[:, :-1])
        self._line = old.position(along[:, _COMPARED]) @ np.array([1, 1j, 0])
        self._direction = np.exp(1j * old.heading(along[:, _COMPARED]))
        self._weight = np.sqrt(np.minimum(span / self._unit, 3.0) / 5)[:, None] / self._unit
        chords = np.abs(np.diff(layout.places[self._fours[:, 1:3]]))
        self._closest = np.minimum(chords, _CLOSEST * self._unit)

        number = np.cumsum(layout.free) - 1
        unknowns = (2 * number[self._fours][..., None] + np.arange(2)).reshape(-1, 8)
        self._moves = np.repeat(layout.free[self._fours], 2, axis=1)
        self._unknowns = unknowns[self._moves]
        self._coupled = self._moves[:, :, None] & self._moves[:, None, :]
        rows, columns = np.broadcast_arrays(unknowns[:, :, None], unknowns[:, None, :])
        diagonal = np.arange(2 * layout.free.sum())
        self._entries = np.append(rows[self._coupled], diagonal), np.append(columns[self._coupled], diagonal)

    def settled(self, places: Places, penalty: float) -> Places:
        damping, size = 0.1, 2 * int(self._free.sum())
        for _ in range(_MOST_STEPS):
            nudged = self._errors(places[self._fours] + _NUDGES, penalty)
            errors, slopes = nudged[0], ((nudged[1:] - nudged[0]) / _NUDGE).transpose(1, 0, 2)
            stiffness = (slopes @ slopes.transpose(0, 2, 1))[self._coupled]
            pull = np.bincount(self._unknowns, (slopes @ errors[..., None])[self._moves, 0], size)
            # Where the line doubles exactly back, slopes are so large that the damping would be rounded away.
            damping = max(damping, 1e-12 * stiffness.max() * self._unit**2 / penalty)
            cost = np.square(errors).sum()
            for _ in range(8):
                values = np.append(stiffness, np.full(size, damping * penalty / self._unit**2))
                step = scipy.sparse.linalg.spsolve(scipy.sparse.csc_array((values, self._entries)), -pull)
                moved = places.copy()
                moved[self._free] += step[::2] + 1j * step[1::2]
                if (new_cost := np.square(self._errors(moved[self._fours], penalty)).sum()) < cost:
                    break
                damping *= 6
            else:
                return places
            places, damping = moved, max(damping / 4, 1e-5)
            if new_cost > 0.985 * cost:
                break
        return places

    def gentle(self, places: Places) -> bool:
        _, turn, length = _shape(places[self._fours])
        return bool((turn * self._radius * _ENOUGH <= length).all())

    def stray(self, places: Places) -> float:
        t = np.linspace(0, 1, int(np.clip(10 * self._span.max() / self._unit, 10, 400)))
        fours = places[self._fours]
        curve = (fours[:, 1:2] + _terms(fours) @ _position_weights(t)).ravel()
        new = np.column_stack([curve.real, curve.imag])
        old = self._old.position((self._start + self._span * t).ravel())[:, :2]
        return float(
            max(
                np.max(scipy.spatial.cKDTree(old).query(new)[0]),
                np.max(scipy.spatial.cKDTree(new).query(old)[0]),
            )
        )

    def _errors(self, fours: Places, penalty: float) -> Floats:
        position, turn, length = _shape(fours)
        offset = self._weight * (position[..., _COMPARED] - self._line) / self._direction
        too_fast = np.maximum(turn - length / (_AIM * self._radius + 1e-9), 0) / np.sqrt(np.diff(_T))
        too_close = np.maximum(self._closest - np.abs(fours[..., 2:3] - fours[..., 1:2]), 0) / self._unit
        errors = [_SLIDING * offset.real, offset.imag, penalty * too_fast, 5 * penalty * too_close]
        return np.concatenate(errors, axis=-1)


def _position_weights(t: Floats) -> Places:
    return np.array([t**2 * (3 - 2 * t), t * (1 - t) ** 2, t**2 * (t - 1)], complex)


def _terms(fours: Places) -> Places:
    """Each section's chord and its two tangents, as `Spline` makes them."""
    steps = fours[..., 1:] - fours[..., :-1]
    chords = np.abs(steps)
    tangents = (steps[..., 1:] + steps[..., :-1]) * (chords[..., 1:2] / (chords[..., 1:] + chords[..., :-1]))
    return np.concatenate([steps[..., 1:2], tangents], axis=-1)


def _shape(fours: Places) -> tuple[Places, Floats, Floats]:
    """The spline's samples in each section, and the angle and the length from each sample to the next."""
    terms = _terms(fours)
    velocity = terms @ _VELOCITY
    speed = np.abs(velocity)
    turn = np.abs(np.angle(velocity[..., 1:] * velocity[..., :-1].conj()))
    return (
        fours[..., 1:2] + terms @ _position_weights(_T),
        turn,
        (speed[..., 1:] + speed[..., :-1]) * (np.diff(_T) / 2),
    )
