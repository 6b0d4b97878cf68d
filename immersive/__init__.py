"""Open rehabilitation software for treadmills, domes and headsets."""

__version__ = "0.1.0"
