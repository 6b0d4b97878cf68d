"""Editor mode: a therapist shapes a trail, and the land follows."""
