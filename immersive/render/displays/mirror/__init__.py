"""Making a warp mesh from the measurements of a dome, a spherical mirror and a projector."""
