"""Amplified movement that keeps a touch of one's own body true, after Bovet."""
