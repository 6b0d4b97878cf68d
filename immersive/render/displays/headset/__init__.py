"""An OpenXR headset, and its mirror in the window."""
