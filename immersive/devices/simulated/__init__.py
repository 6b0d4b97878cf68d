"""A simulated patient. It sees what a person would see, acts only through samples, and knows no score."""
