"""Turning a recorded or planned hike into a trail that a patient can walk."""
