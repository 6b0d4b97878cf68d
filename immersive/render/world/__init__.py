"""The country around a trail, as Panda3D nodes."""
