"""One view for each exercise."""
