"""Trackers that send a real person's movement as it happens, and task events sent back to a lab."""
