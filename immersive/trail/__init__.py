"""Trails, their files, and the country that is generated around them."""
