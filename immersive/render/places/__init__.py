"""The settings that surround a room in which the patient walks."""

from immersive.render.places.place import PLACES, Place

__all__ = ["PLACES", "Place"]
