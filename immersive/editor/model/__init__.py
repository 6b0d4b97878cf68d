"""What the editor knows and does, in plain Python."""
