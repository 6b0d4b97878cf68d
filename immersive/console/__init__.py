"""The therapist's console: a web page in a process of its own, and its link to stations."""
