"""Walking to a metronome and on stepping stones, both set from the patient's own gait."""
