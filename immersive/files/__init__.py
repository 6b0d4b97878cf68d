"""Reading files as people really save them, and writing without losing any."""
