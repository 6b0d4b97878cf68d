import numpy as np
import pytest

from immersive.errors import UserError
from immersive.trail.csv_file import read_csv_trail

TABLES = {
    "plain": "x,y,z\n0,0,0\n1240.5,5,-1.25\n",
    "no header": "0,0,0\n1240.5,5,-1.25",
    "German Excel": "\ufeffsep=;\r\nX;Y;Z\r\n0;0;0\r\n1.240,5;5;-1,25\r\n;;\r\n",
    "quoted decimal commas": 'x,y,z\n0,0,0\n"1240,5",5,"-1,25"\n',
    "quoted thousands": 'x,y,z\n0,0,0\n"1,240.5",5,-1.25\n',
    "tabs": "x\ty\tz\n0\t0\t0\n1240.5\t5\t−1.25\n",
    "NumPy": "# x y z\n0.0e+00 0.0e+00 0.0e+00\n1.2405e+03  5.0e+00 -1.25e+00\n",
    "pandas": ",x,y,z\n0,0,0,0\n1,1240.5,5,-1.25\n",
    "title and notes": "Park walk\n\nx, y, z\n0, 0, 0\n\n# the gate\n1240.5, 5, -1.25\n",
    "other names and order": "Note,Height,Northing,Easting\nstart,0,0,0\nend,-1.25,5,1240.5\n",
    "units in the names": "x (km),y [m],z_cm\n0,0,0\n1.2405,5,-125\n",
    "units in a row": "x,y,z\nkm,m,[cm]\n0,0,0\n1.2405,5,-125\n",
}


@pytest.fixture
def read(tmp_path):
    def saved_and_read(text):
        (tmp_path / "park.csv").write_bytes(text.encode())
        return read_csv_trail(tmp_path / "park.csv")

    return saved_and_read


@pytest.mark.parametrize("kind", TABLES)
def test_tables_as_people_save_them(read, kind):
    trail = read(TABLES[kind])
    assert np.array(trail.points) == pytest.approx(np.array([[0, 0, 0], [1240.5, 5, -1.25]]))
    assert (trail.name, trail.closed) == ("park", False)


def test_repeating_the_first_row_makes_a_loop(read):
    trail = read("x,y,z\n0,0,0\n30,0,1\n30,30,2\n0,0,0\n")
    assert (trail.closed, len(trail.points)) == (True, 3)


@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!", "#NAME?", "#WERT!", "#####"])
def test_a_spreadsheet_error_is_not_a_comment(read, error):
    with pytest.raises(UserError, match="x on line 3"):
        read(f"x,y,z\n0,0,0\n{error},5,1\n80,0,2\n")


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("lat,lon,ele\n46.1,7.2,900\n46.2,7.3,950\n", "no columns x, y and z"),
        ("x,y\n0,0\n40,5\n", "no columns x, y and z"),
        ("0,0\n40,5,1\n80,0,2\n", "no columns x, y and z"),
        ("x,y,z\n", "at least 2"),
        ("x,y,z\n0,0,0\n40,5\n", "z on line 3 is empty"),
        ("x,y,z\n0,0,0\n40,n/a,1\n", "y on line 3 is 'n/a'"),
        ("x,y,z\n0,0,0\n40,5,5,0,1,2\n", "line 3 has more values"),
        ('x,y,z\n0,0,0\n"1,240",5,1\n', "two different numbers"),
        ("x,y,z (yd)\n0,0,0\n40,5,1\n", "unknown unit"),
        ("x,y,z,z\n0,0,0,0\n40,5,1,2\n", "more than one column for z"),
        pytest.param("x,y,z\n" + "1,2,3\n" * 20_001, "over 20,000 rows", id="long"),
    ],
)
def test_a_refusal_names_the_file_and_the_cause(read, text, says):
    with pytest.raises(UserError, match=rf"park\.csv.*{says}"):
        read(text)
