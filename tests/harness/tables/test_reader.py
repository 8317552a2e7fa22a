"""However a table is saved, it gives the values of the clean one."""

import gzip
import io
import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ekm.experiments.tables.reader import read
from ekm.experiments.tables.reading import Reading

VALUES = [[1.5, 1200.0, -3.25], [2.25, 15.5, 4.0], [0.125, 2345678.5, 5.5], [7.0, 80.0, -0.5]]
BODY = "1.5,1200,-3.25\n2.25,15.5,4\n0.125,2345678.5,5.5\n7,80,-0.5\n"
CLEAN = "x,y,z\n" + BODY
FRAME = pd.DataFrame(VALUES, columns=["x", "y", "z"])
NAMES = ["Zoë Ash", "O'Neil", "Room 101 A", "Côte, Jr."]
NAMED = FRAME.assign(name=NAMES)[["name", "x", "y", "z"]]
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def labelled(labels, header="name,x,y,z"):
    return header + "\n" + "".join(f"{a},{b}\n" for a, b in zip(labels, BODY.split(), strict=True))


def saved(write):
    write(buffer := io.BytesIO())
    return buffer.getvalue()


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def edited(book, pattern, replacement):
    """A workbook with its sheets' XML changed, as other programs write it."""
    archive = zipfile.ZipFile(io.BytesIO(book))
    return zipped({name: re.sub(pattern, replacement, archive.read(name).decode()) for name in archive.namelist()})


FORMS = {
    "clean": CLEAN,
    "no header": BODY,
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "spaces": CLEAN.replace(",", " "),
    "runs of spaces": "  " + BODY.replace(",", "   ", 4).replace(",", " "),
    "runs of tabs": BODY.replace(",", "\t\t", 1).replace(",", "\t"),
    "runs of tabs under a header": CLEAN.replace("15.5,", "15.5,,").replace(",", "\t"),
    "doubled tabs throughout": CLEAN.replace(",", "\t\t"),
    "tabs and spaces mixed": CLEAN.replace(",", " ", 5).replace(",", "\t"),
    "aligned text with spaces in cells": NAMED.to_string(index=False, col_space=14),
    "a frame as pandas prints it": FRAME.to_string(),
    "spaces in the names of a spaced file": "sepal length sepal width petal\n" + BODY.replace(",", " "),
    "decimal commas": GERMAN,
    "decimal commas and no header": GERMAN.partition("\n")[2],
    "decimal commas and tabs": GERMAN.replace(";", "\t"),
    "decimal commas and spaces": GERMAN.replace(";", " "),
    "quoted decimal commas": '"' + GERMAN.strip().replace(";", '","').replace("\n", '"\n"') + '"',
    "thousands commas": CLEAN.replace("1200", '"1,200"').replace("2345678.5", '"2,345,678.5"'),
    "thousands points": GERMAN.replace("1200", "1.200").replace("2345678", "2.345.678"),
    "thousands spaces": GERMAN.replace("1200", "1 200").replace("2345678", "2\u202f345\u202f678"),
    "thousands apostrophes": CLEAN.replace("1200", "1'200").replace("2345678", "2’345’678"),
    "lakhs": CLEAN.replace("2345678.5", '"23,45,678.5"'),
    "currency": CLEAN.replace("1200", '"$1,200.00"').replace("15.5", "$15.50"),
    "other minus signs": CLEAN.replace("-3.25", "(3.25)").replace("-0.5", "−0.5"),
    "exponents": CLEAN.replace("1200", "1.2E+03").replace("15.5", "1.55D+01").replace("0.125", "+.125"),
    "full-width digits": CLEAN.replace("15.5", "１５．５"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "byte-order mark": BODY.encode("utf-8-sig"),
    "UTF-16": NAMED.to_csv(index=False, sep="\t").encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "Windows-1252": NAMED.to_csv(index=False).encode("cp1252"),
    "pandas index": FRAME.to_csv(),
    "pandas index of a filtered frame": FRAME.set_axis([3, 9, 4, 20]).to_csv(),
    "pandas index saved twice": pd.read_csv(io.StringIO(FRAME.to_csv())).to_csv(),
    "pandas numbered header": pd.DataFrame(VALUES).to_csv(index=False),
    "pandas numbered header and index": pd.DataFrame(VALUES).to_csv(),
    "pandas numbered header and shuffled index": pd.DataFrame(VALUES, index=[3, 9, 4, 20]).to_csv(),
    "pandas numbered header over text": pd.DataFrame(NAMED.values).to_csv(index=False),
    "R write.csv": labelled(['"1"', '"2"', '"3"', '"4"'], '"","V1","V2","V3"'),
    "R write.table": labelled(['"1"', '"2"', '"3"', '"4"'], '"V1","V2","V3"').replace(",", " "),
    "R numbered header": labelled("1234", '"","1","2","3"'),
    "R resampled rows": labelled(['"9"', '"3.1"', '"7.2"', '"1e+05"'], '"","V1","V2","V3"'),
    "R resampled rows, unquoted": labelled(["3", "3.1", "12", "3.1.1"], ",V1,V2,V3"),
    "R resampled rows in write.table": labelled(['"9"', '"3"', '"3.1"', '"5"'], '"V1","V2","V3"').replace(",", " "),
    "R numbers as names": '"0.5","2","400"\n' + BODY,
    "R numbers as names above row names": labelled(['"a"', '"b"', '"c"', '"d"'], '"0.5","2","7"').replace(",", " "),
    "R numbers as names beside a corner": labelled(['"8"', '"2"', '"5"', '"4"'], '"","0.5","2","7"'),
    "every cell quoted": '"' + BODY.strip().replace(",", '","').replace("\n", '"\n"') + '"',
    "a count of points": "4\n" + BODY,
    "a count above the header": "4\n" + CLEAN,
    "a year above the header": "2024\n" + CLEAN,
    "counts of points and columns": "4 3\n" + BODY.replace(",", " "),
    "counts of columns and points": "3\t4\n" + BODY.replace(",", "\t"),
    "counts on two lines": "4\n3\n" + BODY.replace(",", " "),
    "counts with K": "4,3,2\n" + BODY,
    "counts padded by a spreadsheet": "4,3,\n" + BODY,
    "word2vec": labelled("abcd", "4,3").replace(",", " "),
    "NumPy's commented header": saved(lambda file: np.savetxt(file, VALUES, header="x y z")),
    "years as names": labelled("abcd", "country,2019,2020,2021"),
    "sep line": "sep=;\n" + GERMAN,
    "titles": "Survey of 2024\nExported by Ann, in May\n\n" + CLEAN,
    "padded titles": "Survey,,\n,,\n" + CLEAN,
    "a title with a number": "Year,2024\n" + CLEAN,
    "settings above a named table": "Year,2024\nSite,North\n\n" + labelled("abcd"),
    "a title and no header": "Survey of 2024\n" + BODY,
    "a row of units": "x,y,z\ncm,kg,s\n" + BODY,
    "a row of some units": "x,y,z\n(cm),,\n" + BODY,
    "blank rows": "\n\n" + CLEAN.replace("\n", "\n\n,,\n", 3) + "\n \n",
    "trailing empty columns": CLEAN.replace("\n", ",,\n"),
    "trailing delimiter below the header only": "x,y,z\n" + BODY.replace("\n", ",\n"),
    "leading empty column": "".join(f",{line}\n" for line in CLEAN.split()),
    "comments": "# made in 2024, by hand\n" + CLEAN.replace("7,80", "#9,9,9\n% 1,2,3\n7,80") + "# end\n",
    "a comment with a quote": '# sizes,"as measured\n' + CLEAN,
    "comments after values": CLEAN.replace(",", " ").replace("5.5\n", "5.5  # checked twice\n"),
    "labels that start like comments": labelled(["#1", "#ff0000", "ann", "%b"]),
    "labels that start like spaced comments": labelled(["# 1", "# 2", "# 3", "# 4"]),
    "a row named per cent": labelled(["Protein", "% fat", "Salt", "%"]),
    "a first row named per cent": labelled(["% fat", "Protein", "Salt", "Sugar"]),
    "a row named number of": labelled(["Beds", "Baths", "Doors", "# of rooms"]),
    "a quoted name like a comment": labelled(["a", '"# b"', '"// c"', "d"]),
    "a named row commented out": labelled("abcd").replace("c,", "# old,1,2,3\nc,"),
    "a comment mark inside a cell of two lines": labelled(["a", '"b\n# c"', '"d\n% e"', "f"]),
    "a footnote": CLEAN + "Source: the survey\n",
    "footnotes below names": labelled("abcd") + "\nSource: the survey,,,\n",
    "two files joined": CLEAN.replace("0.125", "x,y,z\n0.125"),
    "stray spaces": CLEAN.replace(",", " ,\xa0 "),
    "text columns": NAMED.to_csv(index=False),
    "text columns and no header": NAMED.to_csv(index=False, header=False),
    "dates with dots": labelled(["01.04.2023", "03.04.2023", "15.04.2023", "17.04.2023"]),
    "short dates with dots": labelled(["1.4.23", "3.4.23", "15.4.23", "17.4.23"]),
    "dates with dots, the year first": labelled(["2023.04.01.", "2023.04.03.", "2023.04.15.", "2023.04.17."]),
    "addresses": labelled([f"{n}00 Main St" for n in range(4)]),
    "lists in a text column": labelled(["a;b", "c;d", "e;f", "g;h"]),
    "a line break in a cell": labelled(['"a\nb"', "c", "d", "e"]),
    "single quotes": labelled(["'a, b'", "'c'", "'d'", "'e'"]),
    "backslash escapes": labelled(['"a \\"b\\", c"', '"c"', '"d"', '"e"']),
    "xlsx": saved(NAMED.to_excel),
    "messy xlsx": workbook(
        cover=[["Version", 2]],
        data=[
            [None, "Survey"],
            [],
            [None, "x", "y", "z"],
            *([None, *row] for row in VALUES[:3]),
            [None, "7", 80, "-0,5"],
        ],
    ),
    "Parquet": saved(NAMED.set_axis([3, 9, 4, 20]).to_parquet),
    "npy": saved(lambda file: np.save(file, np.asfortranarray(VALUES, dtype=">f8"))),
    "gzip": gzip.compress(GERMAN.encode("utf-16")),
    "zip": zipped({"d/t.csv": CLEAN, "__MACOSX/d/._t.csv": "?", "README.txt": "hello"}),
    "zipped xlsx": zipped({"t.xlsx": saved(FRAME.to_excel)}),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_values(load, form):
    assert load(FORMS[form]).values.tolist() == VALUES


@pytest.mark.parametrize("form", [form for form in FORMS if isinstance(FORMS[form], str) and "x" in FORMS[form]])
def test_names_stay_with_their_columns(load, form):
    assert load(FORMS[form], columns=[" Z", "x"]).values.tolist() == [[row[2], row[0]] for row in VALUES]


@pytest.mark.parametrize(
    ("header", "row", "values"),
    [
        ("Country Name,Series Name,2021", "{},Exports,{}", [4000, 90, 2500, 731]),
        ("Nation,Indicator,2021", "{},Exports,{}", [4000, 90, 2500, 731]),
        ("region,1999", "{},{}", [2004, 1950, 2012, 1987]),
        ("Gemeinde,2020", "{},{}", [0.5, 12.25, 3, 7]),
        ("Team,2021", "{},{}", [300, 720, 95, 410]),
        ("2020", "{1}", [81_000, 52_500, 97_000, 64_100]),
    ],
)
def test_a_year_may_name_the_only_column_of_numbers(load, header, row, values):
    dataset = load("\n".join([header, *map(row.format, "abcd", values)]))
    assert (dataset.values.ravel().tolist(), dataset.warnings) == (values, [])


def test_a_year_among_years_is_a_point(load):
    assert len(load("Ann,1990\nBob,1985\nCy,2001\nDee,1977\nEve,1993\n").values) == 5


@given(
    st.lists(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=2, max_size=2), min_size=1),
    st.sampled_from([(",", "."), ("\t", "."), (" ", "."), (";", ",")]),
)
def test_floats_survive_the_round_trip(rows, marks):
    delimiter, decimal = marks
    text = "\n".join(delimiter.join(str(cell).replace(".", decimal) for cell in row) for row in [["a", "b"], *rows])
    assert read(text.encode(), "t", Reading(decimal=decimal, as_given=True)).dataset.values.tolist() == rows


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("0\n0\n0\n10\n11\n", {}, [[0], [0], [0], [10], [11]]),
        ("x\n1.5\n2\n", {}, [[1.5], [2]]),
        ("Heights\n\nx\n1.5\n2\n", {}, [[1.5], [2]]),
        ("name,x\nann,1\nbob,2\n", {}, [[1], [2]]),
        ("ann,1\nbob,2\n", {}, [[1], [2]]),
        ("x\n1,5\n2\n", {"decimal": "comma"}, [[1.5], [2]]),
        ("1,2\n3,4\n", {}, [[1, 2], [3, 4]]),
        ("Room 101\t1\nRoom 102\t3\n", {}, [[1], [3]]),
        ("100 200  300\n101 202  303\n", {}, [[100, 200, 300], [101, 202, 303]]),
        ("1839,2056\n10,2925\n4000,5\n", {}, [[1839, 2056], [10, 2925], [4000, 5]]),
        ("1,2,3\n", {}, [[1, 2, 3]]),
        ("100,200\n300,400\n", {}, [[100, 200], [300, 400]]),
        ("100 200\n300 400\n", {}, [[100, 200], [300, 400]]),
        ("2001,2002\n1990,1995\n2010,2003\n", {}, [[2001, 2002], [1990, 1995], [2010, 2003]]),
        ("0,1\n5,7\n", {"header": True}, [[5, 7]]),
        ("0,1\n5,7\n", {"header": False}, [[0, 1], [5, 7]]),
        ("a;b\n1,234;1\n2,500;2\n", {"decimal": ","}, [[1.234, 1], [2.5, 2]]),
        ("a;b\n1,234;1\n2,500;2\n", {"decimal": "."}, [[1234, 1], [2500, 2]]),
        ("a;b\n1.234;1,5\n2.500;2\n", {}, [[1234, 1.5], [2500, 2]]),
        ("a;b\n1.234;1,5\n2.500;2\n", {"columns": "a"}, [[1234], [2500]]),
        ("a\tb\n1.234\t1,5\n2.500\t2\n", {"drop": "b"}, [[1234], [2500]]),
        ("a,b\n1.234,1\n2.500,2\n", {}, [[1.234, 1], [2.5, 2]]),
        ("a,b\n12.3%,1\n7%,2\n", {}, [[0.123, 1], [0.07, 2]]),
        ("x,y,2020\n1,2,3\n4,5,6\n", {}, [[1, 2, 3], [4, 5, 6]]),
        ("#,x,y\n1,2,3\n2,5,6\n", {"id": "#"}, [[2, 3], [5, 6]]),
        ("% fat,% water\n1,2\n5,6\n", {"columns": "% fat"}, [[1], [5]]),
        ("#id,x,y\n1,2,3\n2,5,6\n", {"drop": "1"}, [[2, 3], [5, 6]]),
        ("9,9\nx,y\n1,2\n3,4\n4,6\n", {"skip_rows": 1, "skip_footer": 1}, [[1, 2], [3, 4]]),
        ("x:y\n1:2\n", {"delimiter": ":"}, [[1, 2]]),
        (workbook(s=[["x"], [1.234], ["2,5"], ["1,5"]]), {}, [[1.234], [2.5], [1.5]]),
        (workbook(a=[[1], [2], [3]], b=[[4], [5], [6]]), {"sheet": "B"}, [[4], [5], [6]]),
        (workbook(s=[["x", "y"], [1, "=A2*2"], [3, "=A3*2"]]), {"drop": "y"}, [[1], [3]]),
        (workbook(s=[["x"], [1], [3], ["=SUM(A2:A3)"]]), {}, [[1], [3]]),
        (
            edited(workbook(s=[[1, "=7"], [2, "=7"], [4, "=7"]]), r"<v ?/>|<v></v>", "<v>7</v>"),
            {},
            [[1, 7], [2, 7], [4, 7]],
        ),
        (edited(workbook(s=[["x", "y"], [1, 5], [3, 4, 9]]), 'r="C3"', 'r="XFD3"'), {}, [[1, 5], [3, 4]]),
        (edited(workbook(s=[["x"], [1], [3], [8]]), r'(?<=r=")(A?)4"', r'\g<1>2000000000"'), {}, [[1], [3], [8]]),
        ("n,x\na,1\n# b,2\nc,4\n", {"comments": False}, [[1], [2], [4]]),
        ("n,x\na,1\n% b,2\nc,4\n", {"comments": True}, [[1], [4]]),
        ("3 2\n1.5 1\n5 7.5\n4 2\n", {"header": False}, [[3, 2], [1.5, 1], [5, 7.5], [4, 2]]),
        ('"1,200","3,400"\n5.5,6\n7,8\n', {}, [[1200, 3400], [5.5, 6], [7, 8]]),
        (zipped({"a.csv": "1\n", "b.csv": "2\n"}), {"sheet": "b.csv"}, [[2]]),
        ("Größe,b\n1,2\n".encode("cp1252"), {"columns": "GRÖSSE"}, [[1]]),
        ("łódź,b\n1,2\n".encode("cp1250"), {"columns": "łódź", "encoding": "cp1250"}, [[1]]),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_small_and_ambiguous_files_are_read_as_meant(load, text, options, expected):
    assert load(text, **options).values.tolist() == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a;b\n1,234;1\n2,500;2\n", "line 2.*--decimal"),
        ("a;b\n1.234;1\n2.500;2\n", "line 2.*--decimal"),
        ("a;b\n1,5;1\n2,5;1\n2.5;2\n", 'line 4, column "a".*decimal comma'),
        ("x\n1,5\n2,5\n", "--decimal comma or --delimiter comma"),
        ("name,sales\nAnn,1,650\nBob,9,350\n", "line 2.*thousands"),
        ("name,sales\nAnn,1,650,000\nBob,9,350,000\n", "line 2.*thousands"),
        ('name,sales\n"Ann",1,650\n"Bob",9,350\n', "line 2.*thousands"),
        ("sales,staff\n1,650,3\n9,350,4\n12,100,7\n", "line 2.*thousands"),
        ("name,sales\nAnn,$1,650.50\nBob,$9,350.00\n", "line 2.*thousands"),
        ("9\n" + BODY, "promise 9 points, and there are 4"),
        ("3 2\n1 1\n5 7\n4 2\n", "counts, and not a point.*--skip-rows 1"),
        (workbook(s=[["x", "y"], [1, "=A2*2"], [3, "=A3*2"]]), "no saved result \\(B2, B3"),
        (workbook(s=[["x"], [1], ["=A2*2"], [3]]), "no saved result"),
        (workbook(s=[["x"], ["=1"], ["=2"]]), "no saved result"),
        (edited(workbook(s=[[1, "=A1"], [2, "=A2"], [3, "=A3"]]), r"<v ?/>|<v></v>", "<v>0</v>"), "no saved result"),
        ("x,y\n1,5,2,5\n3,5,4,5\n", "line 2 has 4 cells where 2"),
        ("0,1,2\n5,7,9\n3,3,3\n1,1,1\n", "--header or --no-header"),
        ("x,price\n1,2\n\n3,12 EUR\n5,6\n", 'line 4, column "price": "12 EUR" is not a number'),
        ("x,y\n1,oops\n3,4\n5,6\n", 'line 2, column "y"'),
        ("x,y\n1,2\n3,4\n5,oops\n", 'line 4, column "y"'),
        ("x,y\n1,2\n3,oops\n", 'line 3, column "y"'),
        ("name,x\nann,oops\nbob,4\ncy,6\n", 'line 2, column "x"'),
        ("x,y\n1,2\n3,4\noops,\n", 'line 4, column "x"'),
        ("Title\nx\n1\n2\n", "--skip-rows 1"),
        ("x\noops\n4\n6\n", 'line 2, column "x"'),
        ("1,oops\n3,4\n5,6\n", "line 1, column 2"),
        ("x,y\n1,2\n3,4\noops,oops\n5,6\n7,8\n9,1\n2,2\n3,3\n", "line 4"),
        ("x,y\n1,2\n3,4\n5,?\n6,?\n7,?\n8,?\n", "line 4.*missing"),
        ("x,y\n1,2\n#DIV/0!,4\n5,6\n", 'line 3, column "x"'),
        ("x,y\n1,2\n3,1e999\n", "line 3.*not finite"),
        ("x,y\n$1,2\n€3,4\n", "mixes"),
        ("x,y\n1%,2\n3,4\n", "mixes"),
        ("x,y\n1,2\n3,4,5\n6,7\n", "line 3 has 3 cells where 2"),
        ("x y z\n1 2 3\n4 6\n7 8 9\n", "line 3 has 2 cells where 3"),
        ("1,,\n4,5,6\n7,8,9\n", "line 1.*missing"),
        ("NA,NA\n4,5\n7,8\n", "line 1.*missing"),
        ("x,y\nNA,NA\n4,5\n7,8\n", "line 2.*missing"),
        ("x\ty\tz\n1\t2\t3\n4\t\t6\n7\t8\t9\n", 'line 3, column "y".*missing'),
        ("name,x,y\nann,1,2\nbob,3,4\ncy,,\n", "line 4.*missing"),
        ('x,name\n1,"ann\n2,bob\n3,cy\n', "line 2: a quote"),
        ('x,name\n1,"\n2,bob\n3,"\n4,dee\n', "line 2: a quote"),
        ("name,town\nann,York\n", "no column of numbers"),
        ("", "empty"),
        ("x,y\n", "no rows"),
        ('[{"x": 1, "y": 2}]', "JSON"),
        (bytes(range(256)), "not a text file"),
        (b"\xd0\xcf\x11\xe0", "old or encrypted Excel"),
        (gzip.compress(CLEAN.encode())[:-12], "cut short"),
        (saved(FRAME.to_excel)[:-50], "cut short"),
        (saved(FRAME.to_parquet)[:-50], "Parquet"),
        (zipped({"a.csv": "1", "b.csv": "2"}), "--sheet"),
        (saved(lambda file: np.save(file, np.array([{}], dtype=object))), "pickled"),
        (saved(lambda file: np.save(file, np.zeros((2, 2, 2)))), "shape"),
        (saved(lambda file: np.save(file, np.zeros((2, 2), complex))), "real numbers"),
        ("1," * 20_001, "limit is 20,000"),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else value[:40],
)
def test_a_faulty_or_ambiguous_file_is_refused_with_the_cause(load, content, message):
    with pytest.raises(ValueError, match=message):
        load(content)


@pytest.mark.parametrize("pack", [gzip.compress, lambda raw: zipped({"t.csv": raw})])
def test_an_archive_that_unpacks_past_the_limit_is_refused(load, monkeypatch, pack):
    monkeypatch.setattr("ekm.experiments.tables.unpack.MAX_BYTES", 1000)
    assert len(load(pack(b"1,2\n" * 250)).values) == 250
    with pytest.raises(ValueError, match="limit of 1,000 bytes"):
        load(pack(b"1,2\n" * 251))


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("names", ["€,½,²", "°C,µg,£", "Île,Été,São João"])
def test_names_full_of_signs_keep_their_letters_and_any_encoding_but_utf_8_is_named(load, names, encoding):
    dataset = load(f"{names}\n1,2,7\n".encode(encoding))
    assert dataset.names == tuple(names.split(","))
    assert any(encoding in note.text and "--encoding" in note.text for note in dataset.notes) == (encoding != "utf-8")


def test_another_script_needs_its_encoding_unless_an_earlier_release_stored_the_entry(load):
    russian = "город,население,площадь\nОмск,1100,567\nТверь,420,152\nКазань,1300,614\n".encode("cp1251")
    assert "--encoding" in load(russian).notes[3].text
    for options in ({"encoding": "cp1251"}, {"as_given": True, "settled": True}):
        assert load(russian, drop="площадь", **options).values.tolist() == [[1100], [420], [1300]]
    with pytest.raises(ValueError, match="--encoding"):
        load("名前、,x\n東京,1\n".encode("shift_jis"))
