"""Treadmills, and what stands in for them."""
