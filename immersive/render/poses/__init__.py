"""What the pose games add to a place: figures to copy, marks on the patient's image, and lanterns."""
