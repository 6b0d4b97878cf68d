"""Drivers for real treadmills. Only the safety supervisor gives them orders."""
