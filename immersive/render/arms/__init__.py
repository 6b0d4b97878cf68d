"""The parts of the arm exercises' picture."""
