"""Exercises for the arms, whose shown movement may be amplified."""
