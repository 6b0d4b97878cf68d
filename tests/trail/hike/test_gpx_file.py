import re

import numpy as np
import pytest

from immersive.errors import UserError
from immersive.trail.hike.gpx_file import MOST_MEGABYTES, read_recordings

POINT = '<trkpt lat="46.5" lon="14.25"><ele>700.5</ele>{}</trkpt>'


def track(points=None, name="Šmarna gora"):
    return f"<trk><name>{name}</name><trkseg>{points or POINT.format('')}</trkseg></trk>"


def assert_read(path, name="Šmarna gora"):
    (recording,) = read_recordings(path)
    assert recording.name == name
    assert recording.segments[0].tolist() == [[46.5, 14.25, 700.5]]


@pytest.mark.parametrize("version", ["1.0", "1.1"])
@pytest.mark.parametrize(
    ("declared", "real"),
    [
        ("UTF-8", "utf-8-sig"),
        ("UTF-8", "utf-16"),
        ("UTF-16", "utf-8"),
        ("ISO-8859-1", "utf-8"),
        ("cp1250",) * 2,
    ],
)
def test_versions_and_encodings(hikes, version, declared, real):
    head = f'\n <?xml version="1.0" encoding="{declared}"?>'
    assert_read(hikes.file(track(), version=version, head=head, encoding=real))


@pytest.mark.parametrize(
    "field",
    [
        "<time>1901-12-13T20:45:52.2073437Z</time>",
        "<time>yesterday</time><cmt>a&nbsp;b</cmt>",
        "<fix>4d</fix><sat>7.5</sat><hdop/>",
        "<desc><![CDATA[<!DOCTYPE html><p>View</p>]]></desc>",
        '<link href="map?a=1&b=2"/>',
    ],
)
def test_fields_that_a_trail_does_not_need_cannot_spoil_a_file(hikes, field):
    assert_read(hikes.file(track(POINT.format(field))))


def test_decimal_commas(hikes):
    assert_read(hikes.file(track('<trkpt lat="46,5" lon=" 14,250 "><ele>700,500</ele></trkpt>')))


def test_a_namespace_prefix(hikes):
    text = re.sub(r"<(/?)(?=\w)", r"<\1g:", hikes.file(track()).read_text("utf-8"))
    hikes.path.write_text(text.replace("xmlns=", "xmlns:g="), "utf-8")
    assert_read(hikes.path)


@pytest.mark.parametrize(
    "written", ["Up & down", "Up &amp; down", "<![CDATA[Up & down]]>", " Up\n&#38; down"]
)
def test_names(hikes, written):
    assert_read(hikes.file(track(name=written)), name="Up & down")


def test_unreadable_values_are_nan(hikes):
    (recording,) = read_recordings(hikes.file(track('<trkpt lat="north"><ele>inf</ele></trkpt>')))
    assert np.isnan(recording.segments[0]).all()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('<?xml version="1.0"?><!-- a --><!DOCTYPE gpx [<!ENTITY a "b">]><gpx>&a;</gpx>', "DOCTYPE"),
        ("<gpx>\n<trk>\n<trkseg><trkpt lat=", "cut short at line 3"),
        ("x,y,z\n1,2,3", "not GPX"),
        ("<kml/>", "XML but not GPX"),
        ('<gpx><wpt lat="1" lon="2"/></gpx>', "waypoints alone"),
        (" ", "empty"),
    ],
)
def test_refusals_name_the_file_and_the_cause(hikes, text, cause):
    hikes.path.write_text(text)
    with pytest.raises(UserError, match=rf"hike\.gpx.*{cause}.*;"):
        read_recordings(hikes.path)


def test_the_size_limit(hikes):
    with hikes.path.open("wb") as file:
        file.truncate(MOST_MEGABYTES * 1_000_000 + 1)
    with pytest.raises(UserError, match=f"limit of {MOST_MEGABYTES} MB"):
        read_recordings(hikes.path)
