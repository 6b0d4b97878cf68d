"""Levels composed to a dose of movement, and the two games that play them."""
