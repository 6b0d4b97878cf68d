"""The one supervisor between every exercise and every treadmill's driver."""
