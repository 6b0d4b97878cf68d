"""Timed walking tests: ten metres, two minutes and six minutes."""
