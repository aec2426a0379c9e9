import numpy as np
import pytest

from pyactuar.io import InputError


def days(read, *spellings, **options):
    content = "when;loss\n" + "".join(f"{day};5.5\n" for day in spellings)
    return np.datetime_as_string(read(content, date="when", **options).dates, "D").tolist()


@pytest.mark.parametrize(
    "spelling",
    [
        *("2020-03-25", "2020/3/25", "20200325", "25/03/2020", "3/25/20", "25.03.2020"),
        *("25-Mar-20", "25MAR2020", "March 25th, 2020", "Wed, 25 Mar 2020 23:10:00 GMT"),
        *("25. März 2020", "25 Μαρτίου 2020", "25 марта 2020 г.", "2020年3月25日"),
        *("2020-03-25T23:30:00.5-05:00", "3/25/2020 11:30 PM"),
    ],
)
def test_spellings(read, spelling):
    assert days(read, spelling) == ["2020-03-25"]


def test_other_rows_show_the_order(read):
    assert days(read, "03/04/2020", "13/04/2020") == ["2020-04-03", "2020-04-13"]
    assert days(read, "03/04/2020", "03/14/2020") == ["2020-03-04", "2020-03-14"]


def test_an_ambiguous_date_needs_an_option(read):
    with pytest.raises(InputError, match=r"line 3.*'03/04/2020'.*--dayfirst.*--no-dayfirst"):
        days(read, "01/01/2020", "03/04/2020")
    assert days(read, "03/04/2020", dayfirst=True) == ["2020-04-03"]
    assert days(read, "03/04/2020", dayfirst=False) == ["2020-03-04"]
    assert days(read, "03/04/20", date_format="%y/%m/%d") == ["2003-04-20"]


def test_counts_of_days_need_an_origin(read):
    with pytest.raises(InputError, match="--date-format 'excel'"):
        days(read, "43915")
    assert days(read, "43915", date_format="excel") == ["2020-03-25"]
    assert days(read, "1585137600", date_format="unix") == ["2020-03-25"]


@pytest.mark.parametrize(
    ("spellings", "options", "message"),
    [
        (["13/04/2020", "04/13/2020"], {}, "line 3.*month first.*line 2"),
        (["2020-02-30"], {}, "is not a date"),
        (["soon"], {}, "'soon' is not a date"),
        (["04/13/2020"], {"dayfirst": True}, "not a date with dayfirst=True"),
    ],
)
def test_bad_dates_are_refused(read, spellings, options, message):
    with pytest.raises(InputError, match=message):
        days(read, *spellings, **options)


def test_a_row_without_its_date_is_reported(read):
    table = read("when,loss\n2020-01-01,5\n,6\n", date="when")
    assert table.skipped.to_numpy().tolist() == [[3, "missing value"]]
