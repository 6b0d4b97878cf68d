"""Reading the tracks and routes of a GPX file."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from gpxpy.gpx import GPX
from gpxpy.gpxfield import gpx_fields_from_xml

from immersive.arrays import Floats
from immersive.errors import UserError
from immersive.files.numbers import read_number
from immersive.files.text import read_text
from immersive.trail.model import plain_text

MOST_MEGABYTES = 50  # a day's recording, with a point and a pulse every second, is about 15

_LONGEST_NAME = 80  # characters
# Only before the root element does it declare anything; later it is a web page quoted in a description.
_DOCTYPE = re.compile(r"(?>\s+|<\?.*?\?>|<!--.*?-->)*+<!(DOCTYPE|ENTITY)", re.DOTALL | re.IGNORECASE)
_CDATA_OR_BARE_AMPERSAND = re.compile(r"<!\[CDATA\[.*?(?:\]\]>|\Z)|&(?!(?:amp|lt|gt|quot|apos|#\w+);)", re.S)
_USED_CHILDREN = {
    "gpx": ("trk", "rte"),
    "trk": ("name", "trkseg"),
    "trkseg": ("trkpt",),
    "trkpt": ("ele",),
    "rte": ("name", "rtept"),
    "rtept": ("ele",),
}


@dataclass(frozen=True)
class Recording:
    """A track or a route, as the file has it."""

    name: str
    planned: bool
    """A route, whose points may be far apart on purpose."""
    segments: list[Floats]
    """Rows of latitude and longitude in degrees, and elevation. What is missing or unreadable is NaN."""


def read_recordings(path: Path) -> list[Recording]:
    """The tracks, then the routes."""
    root = _parsed(path)
    if _plain_tag(root) != "gpx":
        raise UserError(f"{path} is XML but not GPX; export the hike as a GPX track.")
    _tidy(root, "gpx")
    gpx = gpx_fields_from_xml(GPX(), root, "1.0")  # type: ignore[arg-type]
    tracks = [Recording(_name(t.name), False, [_rows(s.points) for s in t.segments]) for t in gpx.tracks]
    routes = [Recording(_name(route.name), True, [_rows(route.points)]) for route in gpx.routes]
    if not tracks and not routes:
        raise UserError(
            f"{path} has no track or route, and waypoints alone make no trail; export it as a GPX track."
        )
    return tracks + routes


def _parsed(path: Path) -> ElementTree.Element:
    text = read_text(path, MOST_MEGABYTES)
    # The text is already decoded, so what the declaration says of its encoding no longer matters.
    text = re.sub(r"\A(\s*)<\?xml[^>]*>", r"\1", text)
    if _DOCTYPE.match(text):
        raise UserError(
            f"{path} has a DOCTYPE or XML entities, which GPX never needs; export it again as plain GPX."
        )
    # Exporters leave bare ampersands and HTML's &nbsp; in names and links.
    text = _CDATA_OR_BARE_AMPERSAND.sub(lambda found: "&amp;" if found[0] == "&" else found[0], text)
    try:
        return ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        raise UserError(
            f"{path} is not GPX, or is damaged or cut short at line {error.position[0]}; "
            "export the hike again as a GPX track."
        ) from None


def _plain_tag(element: ElementTree.Element) -> str:
    return element.tag.rpartition("}")[2].lower()


def _tidy(element: ElementTree.Element, tag: str) -> None:
    """Keeps only what a trail needs, because gpxpy refuses a whole file for one odd value in any field."""
    element.tag = tag
    if tag == "ele":
        element.text = _number(element.text)
    elif tag in ("trkpt", "rtept"):
        given = {key.lower(): value for key, value in element.items()}
        element.attrib = {key: _number(given.get(key)) for key in ("lat", "lon")}
    element[:] = [child for child in element if _plain_tag(child) in _USED_CHILDREN.get(tag, ())]
    for child in element:
        _tidy(child, _plain_tag(child))


def _number(text: str | None) -> str:
    try:
        return repr(float(text or "nan"))
    except ValueError:
        # A lone comma is a decimal mark that an exporter took from its locale.
        number = read_number(text or "", "." if "." in (text or "") else ",")
        return repr(math.nan if number is None else number)


def _rows(points: list[Any]) -> Floats:
    rows = np.array([(point.latitude, point.longitude, point.elevation) for point in points], float)
    return np.where(np.isfinite(rows), rows, np.nan).reshape(-1, 3)


def _name(name: str | None) -> str:
    return " ".join(plain_text((name or "")[:1000]).split())[:_LONGEST_NAME]
