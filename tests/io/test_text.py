"""Delimited text as people save it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pyactuar.io import InputError, read_losses

LOSSES = [1234.5, 20.0, 987654.25]
CLEAN = "id,loss\nA,1234.5\nB,20\nC,987654.25\n"

SAME_AS_CLEAN = {
    "clean": CLEAN,
    "mark": "\ufeff" + CLEAN,
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows": CLEAN.replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "semicolons": "id;loss\nA;1234,5\nB;20\nC;987654,25",
    "points group": "id;loss\nA;1.234,50 €\nB;20,- €\nC;987.654,25 €".encode("cp1252"),
    "spaces group": "id;loss\nA;1\xa0234,5\nB;20\nC;987\u202f654,25",
    "commas group": 'id,loss\nA,"$1,234.50"\nB,$20\nC,"USD 987,654.25"',
    "swiss": "id;loss\nA;CHF 1'234.50\nB;20\nC;987’654.25",
    "lakhs": "id\tloss\nA\t1,234.5\nB\t20\nC\t9,87,654.25",
    "exponents": "id|loss\nA|1.2345E+03\nB|2e1\nC|+9.8765425e5",
    "forced text": 'id;loss\nA;="1234.5"\nB;\'20\nC;９８７６５４.２５',
    "declared": "sep=:\n" + CLEAN.replace(",", ":"),
    "titles": "Fire claims, 2020\nYear,2020\n\n" + CLEAN,
    "blank rows": "\n\nid,loss\n\nA,1234.5\n,\nB,20\n  \nC,987654.25\n\n",
    "padded": ' id ,  LOSS \n"A" , "1234.5" \nB, 20 \nC\0,987654.25,',
    "write.csv": '"","loss"\n"1",1234.5\n"5",NA\n"7",20\n"9",987654.25',
    "write.csv2": '"";"loss"\n"1";1234,5\n"2";20\n"3";987654,25',
    "write.table": '"kind" "loss"\n"1" "a b" 1234.5\n"2" "b" 20\n"3" "c" 987654.25',
    "counter": "obs,loss\n1,1234.5\n2,20\n3,987654.25",
    "one column": "Motor claims of 2020\nloss\n1234.5\n20\n987654.25",
    "one column of commas": "loss\n1234,5\n20\n987654,25",
    "one column grouped": "loss\n1,234.50\n20.00\n987,654.25",
    "units": "id,loss\n,EUR\nA,1234.5\nB,20\nC,987654.25",
    "repeated header": "id,loss\nA,1234.5\n\nid,loss\nB,20\nC,987654.25",
    "comment": "loss\n1234.5\n# checked\n20\n987654.25",
    "footnote": "loss,id\n1234.5,A\n20,B\n987654.25,C\n\nSource: claims system",
    "two lines in a cell": 'id,loss\n"A\nand more",1234.5\nB,20\nC,987654.25',
    "total": CLEAN + "Total,988908.75\n",
    "total unlabelled": CLEAN + ",988908.75\n",
    "total out of date": CLEAN + "ΣΥΝΟΛΟ,900000\nAverage,300000\n",
    "subtotals": "id,loss\nA,1234.5\nB,20\nFire total,1254.5\nC,987654.25\nGrand total,988908.75",
}


@pytest.mark.parametrize("column", ["loss", None])
@pytest.mark.parametrize("content", SAME_AS_CLEAN.values(), ids=SAME_AS_CLEAN)
def test_same_result_as_a_clean_file(read, content, column):
    assert read(content, column).losses.tolist() == LOSSES


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Ποσό ζημιάς", "cp1253"), ("Ζημιά", "iso8859_7"), ("Убыток", "cp1251"), ("Убыток", "koi8_r")]
    + [("Schadenhöhe", "cp1252"), ("Částka", "cp1250"), ("損害額", "cp932")],
)
def test_names_in_legacy_code_pages(read, name, encoding):
    table = read(f"n;{name}\n7;1,5\n3;2\n".encode(encoding), name.upper())
    assert table.columns == (name,)
    assert table.losses.tolist() == [1.5, 2]


def test_every_row_is_accounted_for(read):
    table = read('Claims\n\nid,loss\n"A\nB",5\nC,NA\n\nD,7\nE,\nTotal,12\n')
    assert table.frame.index.tolist() == [4, 8]
    assert table.skipped.to_numpy().tolist() == [
        [1, "title"],
        [2, "blank"],
        [6, "missing value"],
        [7, "blank"],
        [9, "missing value"],
        [10, "total"],
    ]
    assert "Skipped 2 of the rows (missing value): lines 6, 9." in repr(table)


def test_columns_stay_aligned(read):
    table = read("Claim.Amount,ALAE\n1,10\n2,NA\n,30\n5,40\n", ["alae", "claim amount"])
    assert table.columns == ("ALAE", "Claim.Amount")
    assert np.asarray(table).tolist() == [[10, 1], [40, 5]]


def test_a_total_loss_is_a_claim(read):
    content = "kind,loss\nTotal loss,50\nPartial,7\nTotal,20\nPartial,1\nTotal,31\n"
    assert read(content).losses.tolist() == [50, 7, 20, 1, 31]


def test_a_claim_that_happens_to_equal_a_sum_is_kept(read):
    content = "id,kind,loss,note\nA,x,10,a\nB,x,20,b\nC,x,30,\nD,total loss,60,c\nE,x,5,d"
    assert read(content).losses.tolist() == [10, 20, 30, 60, 5]


def test_negative_amounts_keep_their_sign(read):
    assert read("id;loss\na;(1.5)\nb;−2\nc;3-\nd;-€4\n").losses.tolist() == [-1.5, -2, -3, -4]


def test_no_header(read):
    table = read("4.5\n7\n2\n")
    assert (table.columns, table.losses.tolist()) == (("V1",), [4.5, 7, 2])


@pytest.mark.parametrize(
    ("content", "message", "options", "expected"),
    [
        ('loss\n"1,234"\n12', r"line 2.*'1,234'.*--decimal", {"decimal": "."}, [1234, 12]),
        ("loss\n1,234\n2,500", r"'1,234' is ambiguous", {"decimal": ","}, [1.234, 2.5]),
        ("id;loss\na;1.234\nb;2.500", "'1.234' is ambiguous", {"decimal": ","}, [1234, 2500]),
        ("loss\n1.234\n850", "'1.234' is ambiguous", {"decimal": ","}, [1234, 850]),
        ("1,5\n7,25", "one number or two cells", {"decimal": ","}, [1.5, 7.25]),
        ("loss\n3\n4\n5\n12", r"line 5.*--totals", {"totals": "skip"}, [3, 4, 5]),
        ("loss\n3\n4\n5\n12", "is the sum", {"totals": "keep"}, [3, 4, 5, 12]),
        ("a,b\n5,2\n3,9", r"'a', 'b'.*--column", {"columns": "b"}, [2, 9]),
        ("Claims\nloss\n5\n3", r"line 2.*--header 2", {"header": 2}, [5, 3]),
    ],
)
def test_ambiguity_names_the_option_that_settles_it(read, content, message, options, expected):
    with pytest.raises(InputError, match=message):
        read(content)
    assert read(content, **options).losses.tolist() == expected


def test_another_column_shows_the_decimal_mark(read):
    assert read("loss;alae\n1.234;0,5\n2.500;7,25", "loss").losses.tolist() == [1234, 2500]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id,loss\na,5\nb,pending\nc,7", r"line 3, column 'loss': 'pending' is not a number"),
        ("loss\nunknown\n5\n7", "line 2.*'unknown'"),
        ("loss amount\n#DIV/0!\n5\n7", "line 2.*'#DIV/0!'"),
        ("5\n7\nabc\n9", "line 3.*'abc'"),
        ("loss\n5\n7\n\nabc", "line 5.*'abc'"),
        ("loss\n5\n12%", "'12%'"),
        ("loss\n5\nInf", "'Inf'"),
        ("loss\n5\n1e999", "not a finite amount"),
        ("id;loss\na;1.5\nb;2,5\nc;3,5", "line 2.*another decimal mark"),
        ("id,loss\na,€5\nb,$6", "line 3.*another currency"),
        ("id,loss\n1,12,5\n2,13,7", "line 2 has 3 cells"),
        ('id,loss\na,5\n"b,6\nc,7', "line 3: a quotation mark"),
        ("id,name\n1,a\n2,b", "no column holds amounts"),
        ("loss\nNA\nNA", "no row has a value"),
        ("id,loss\n", "no rows below the header"),
        ("", "empty"),
        (bytes(range(256)) * 4, "is not CSV"),
    ],
)
def test_bad_content_is_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": "cost"}, "no column 'cost'; the columns are 'id', 'loss'"),
        ({"columns": ["loss", "LOSS"]}, "twice"),
        ({"columns": [1]}, "must be column names"),
        ({"decimal": ";"}, "decimal must be one of"),
        ({"delimiter": "ab"}, "delimiter must be one character"),
        ({"encoding": "greek-ish"}, "encoding must be"),
        ({"header": 40}, "no line 40"),
        ({"sheet": "a"}, "does not apply to a text file"),
    ],
)
def test_bad_options_are_refused(read, options, message):
    with pytest.raises(ValueError, match=message):
        read(CLEAN, **options)


def test_duplicate_names_are_refused(read):
    with pytest.raises(InputError, match="columns 1 and 2"):
        read("loss,loss\n1,5\n7,3", "loss")


def test_missing_file(tmp_path):
    with pytest.raises(FileNotFoundError, match="no such file"):
        read_losses(tmp_path / "absent.csv")


def test_text_stays_text_in_html(read):
    assert "<script>" not in read("<script>x</script>\n5\n3")._repr_html_()


@given(st.lists(st.floats(1e-300, 1e300), min_size=1, max_size=20), st.sampled_from(".,"))
def test_every_digit_survives(tmp_path_factory, values, decimal):
    path = tmp_path_factory.mktemp("digits") / "claims.tsv"
    path.write_text("id\tloss\n" + "".join(f"a\t{x!r}\n".replace(".", decimal) for x in values))
    assert read_losses(path, decimal=decimal, totals="keep").losses.tolist() == values
