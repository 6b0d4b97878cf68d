"""Arm exercises that are learnt from one demonstration.

`phases` finds the repetitions in a recording, `learning` makes a `Movement` of one, with its `constraints`,
and `playback` performs that at any amplitude, hold, wait and speed. All of it works on `arm_poses`.
"""
