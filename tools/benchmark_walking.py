"""Memory and speed while walking a whole trail at 4097², beside an empty scene on the same display.

Each run is a process of its own. Exits with 1 if one passes the paper's 750 MB. It needs Linux or macOS.
"""

import argparse
import resource
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from benchmark_terrain import LARGE_TRAIL, RESOLUTION

from immersive.devices.virtual_belts import SimulatedTreadmill
from immersive.exercises.trail_walk import TrailWalk
from immersive.render.displays.dome import DomeDisplay
from immersive.render.displays.monitor import MonitorDisplay
from immersive.render.presenter import Presenter
from immersive.render.quality import QUALITIES
from immersive.render.stage import Stage, WindowOptions
from immersive.render.views.dome_grid import DomeGrid
from immersive.render.views.trail_view import TrailView
from immersive.session.loop import Session
from immersive.trail.loading import load_trail

MOST_MEGABYTES = 750
SIZES = {"low": (960, 540), "medium": (1280, 720), "high": (1920, 1080)}
DISPLAYS = {"monitor": MonitorDisplay, "dome": DomeDisplay}
STOPS = 20  # spread over the trail; the second of two frames is timed at each


def measure(trail: str, display_name: str, quality_name: str, empty: bool) -> tuple[float, float]:
    """Peak megabytes, and median frames a second."""
    quality, walk = QUALITIES[quality_name], TrailWalk(load_trail(trail).trail)
    multisamples = quality.multisamples if display_name == "monitor" else 0
    with Stage(WindowOptions(SIZES[quality_name], offscreen=True), multisamples) as stage:
        display = DISPLAYS[display_name](stage, quality)
        view = DomeGrid(stage) if empty else TrailView(stage, walk, quality, RESOLUTION)
        session = Session(walk, SimulatedTreadmill())
        presenter = Presenter(session, view, display)
        frames = []
        with session:
            for _ in range(STOPS):
                session.advance(walk.trail.spline.length / STOPS)
                presenter.picture()
                start = time.perf_counter()
                presenter.picture()
                frames.append(time.perf_counter() - start)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return peak / 1e6, 1 / statistics.median(frames)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trail", nargs="?", default=str(LARGE_TRAIL), help="a built-in name or a trail file")
    trail = parser.parse_args().trail
    print(f"{'':26}{'Trail':>20}{'Test pattern':>24}")
    peaks = []
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for display in DISPLAYS:
            for quality, (width, height) in SIZES.items():
                runs = [
                    pool.submit(measure, trail, display, quality, empty).result() for empty in (False, True)
                ]
                peaks.append(runs[0][0])
                figures = "".join(f"{megabytes:9.0f} MB{rate:8.1f} fps" for megabytes, rate in runs)
                print(f"{display:8}{quality:7}{width:>5}x{height:<5}{figures}", flush=True)
    print(f"At most {MOST_MEGABYTES} MB: {'met' if max(peaks) < MOST_MEGABYTES else 'MISSED'}")
    return int(max(peaks) >= MOST_MEGABYTES)


if __name__ == "__main__":
    sys.exit(main())
