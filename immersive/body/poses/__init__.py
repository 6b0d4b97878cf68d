"""Poses of the whole body: their angles, their balance, a patient's limits, and those that are built in."""
