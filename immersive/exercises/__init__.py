"""The rules of each exercise, with no display, device or database."""
