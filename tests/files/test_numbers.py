import pytest

from immersive.files.numbers import find_decimal_mark, read_number


@pytest.mark.parametrize(
    ("text", "mark", "value"),
    [
        (" 12.5 ", ".", 12.5),
        ("12,5", ",", 12.5),
        ("1,234.5", ".", 1234.5),
        ("1.234,5", ",", 1234.5),
        ("1\u202f234,5", ",", 1234.5),
        ("1'234.5", ".", 1234.5),
        ("−3", ".", -3),
        ("'7", ".", 7),
        ("1,5E+02", ",", 150),
    ],
)
def test_spellings(text, mark, value):
    assert read_number(text, mark) == value


@pytest.mark.parametrize("text", ["", "nan", "inf", "1e999", "12,5", "1_000", "1 2", "about 3", "1.2.3"])
def test_what_is_no_finite_number(text):
    assert read_number(text) is None


@pytest.mark.parametrize(
    ("cells", "mark"),
    [
        (["1", "2"], "."),
        (["1.234"], "."),
        (["1,234"], None),
        (["1,234", "0,5"], ","),
        (["1,234", "0.5"], "."),
    ],
)
def test_one_clear_cell_settles_the_decimal_mark(cells, mark):
    assert find_decimal_mark(cells) == mark
