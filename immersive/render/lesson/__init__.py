"""What the virtual therapist's lesson adds to a place: the two figures' spots, and the feedback on them."""
