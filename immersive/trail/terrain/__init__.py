"""The height map that is fitted to a trail."""
