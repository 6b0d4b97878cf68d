"""A person's body: its skeleton, recordings of its movement, and measures of that."""
