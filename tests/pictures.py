"""Where tests save pictures for a developer to look at."""

import os
from pathlib import Path


def picture_path(name):
    """A PNG file in the folder that IMMERSIVE_TEST_PICTURES names, or None if that is not set."""
    folder = os.environ.get("IMMERSIVE_TEST_PICTURES")
    return Path(folder, f"{name}.png") if folder else None
