"""The one place where difficulty is decided. It imports nothing else of ours."""
