"""What the editor draws in 3D."""
