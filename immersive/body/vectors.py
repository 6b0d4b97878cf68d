"""Vectors as tuples. On one at a time, these are many times quicker than NumPy."""

import math

Vector = tuple[float, float, float]
Frame = tuple[Vector, Vector, Vector]
"""Where a bone's own forward, left and up point."""

FORWARD, LEFT, UP = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)


def plus(a: Vector, b: Vector, times: float = 1.0) -> Vector:
    return a[0] + times * b[0], a[1] + times * b[1], a[2] + times * b[2]


def minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


def scaled(a: Vector, times: float) -> Vector:
    return times * a[0], times * a[1], times * a[2]


def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def known(*vectors: Vector) -> bool:
    return all(vector[0] == vector[0] for vector in vectors)


def unit(a: Vector, otherwise: Vector = UP) -> Vector:
    """`otherwise` stands in for one that is unknown or has no length."""
    length = math.hypot(*a)
    return scaled(a, 1 / length) if length > 1e-9 else otherwise


def across(a: Vector, axis: Vector) -> Vector:
    """The part of it that is square to a unit axis."""
    return plus(a, axis, -dot(a, axis))


def in_frame(frame: Frame, a: Vector) -> Vector:
    return plus(plus(scaled(frame[0], a[0]), frame[1], a[1]), frame[2], a[2])


def swung(a: Vector, start: Vector, end: Vector) -> Vector:
    """Turned by the least rotation that takes the unit vector `start` to `end`."""
    return plus(a, plus(start, end), -dot(a, end) / max(1 + dot(start, end), 1e-9))


def upright_frame(up: Vector, left: Vector) -> Frame:
    """With exactly that unit `up`, and its left as near to `left` as can be."""
    forward = unit(cross(left, up), unit(across(FORWARD, up), LEFT))
    return forward, cross(up, forward), up
