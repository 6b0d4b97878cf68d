"""`follow`: a virtual therapist shows an arm exercise, watches the patient do it, and adapts."""
