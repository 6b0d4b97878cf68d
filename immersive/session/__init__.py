"""The fixed-step loop and its results."""
