"""Monado, a real OpenXR runtime, with a headset and two controllers that a script moves."""
