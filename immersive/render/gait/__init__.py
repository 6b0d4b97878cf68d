"""Drawing the scene of a gait exercise, in a room or along a trail."""
