"""Cameras and projections, one module for each kind of screen."""
