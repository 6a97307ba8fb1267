import gzip
import io

import pandas as pd
import pytest
from openpyxl import Workbook

from fca_sep import InputError, LimitError, read_table
from fca_sep.io import source

CLEAN = """city,amount,joined,member,class
Köln,1234.5,2024-01-31,yes,keep
Köln,7.25,2024-02-01,no,churn
New York,12,2023-12-05,yes,keep
"""
EXPECTED = {
    "city": ["Köln", "Köln", "New York"],
    "amount": [1234.5, 7.25, 12],
    "joined": list(pd.to_datetime(["2024-01-31", "2024-02-01", "2023-12-05"])),
    "member": [True, False, True],
    "class": ["keep", "churn", "keep"],
}
LINES = CLEAN.splitlines()
DIALECTS = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "cp1252": CLEAN.encode("cp1252"),
    "gzip": gzip.compress(CLEAN.encode()),
    "decomposed accent": CLEAN.replace("ö", "o\u0308", 1),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "bars": CLEAN.replace(",", "|").strip(),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ",").replace("1234", "1.234"),
    "thousands": CLEAN.replace("1234.5", '"1,234.5"'),
    "titles": "Customers\nExported:,2024-03-01\n\n" + CLEAN,
    "padded titles": "Customers,,,,\n,,,,\n" + CLEAN + ",,,,\n",
    "empty columns": "".join(f",{line},\n" for line in LINES),
    "spaces": CLEAN.replace(",", " , ") + "  \n",
    "quotes": "".join('"' + line.replace(",", '" , "') + '"\n' for line in LINES),
    "units and totals": "\n".join([LINES[0], ",EUR,,,", *LINES[1:], "Total,1253.75,,,"]),
    "dashes for units": "\n".join([LINES[0], ",-,,,", *LINES[1:]]),
    "joined files": CLEAN.replace("New", LINES[0] + "\nNew"),
    "fenced": f"```csv\n{CLEAN}```\n",
}


def cells(frame):
    return frame.astype(object).where(frame.notna(), None).to_dict("list")


def column(saved, words, delimiter=";", **options):
    text = "".join(f"{word}{delimiter}c\n" for word in words.split("|"))
    return cells(read_table(saved(f"x{delimiter}class\n{text}"), names=False, **options))["x"]


@pytest.mark.parametrize("dialect", DIALECTS)
def test_every_dialect_reads_as_the_clean_file(dialect, saved):
    assert cells(read_table(saved(DIALECTS[dialect]))) == EXPECTED


@pytest.mark.parametrize("dialect", [name for name in DIALECTS if name != "fenced"])
def test_large_files_are_mapped_and_read_the_same(dialect, saved, monkeypatch):
    monkeypatch.setattr(source, "_LARGE", 1)
    assert cells(read_table(saved(DIALECTS[dialect]))) == EXPECTED


def test_what_stands_far_down_a_file_still_counts(saved):
    rows = [f"n{i},{i % 7},{i % 5},{i % 3}.5,{'pq'[i % 2]}\n" for i in range(120_000)]
    frame = read_table(saved("".join(["id,code,gap,slip,word\n", *rows, " last ,07,NA,oops, ?\n"])))
    assert frame.index[-1] == "last"
    assert cells(frame[-2:]) == {
        "code": ["5", "07"],
        "gap": [4, None],
        "slip": [2.5, None],
        "word": ["q", None],
    }


def test_workbooks_parquet_and_streams_read_as_the_clean_file(tmp_path):
    frame = pd.DataFrame(EXPECTED)
    with pd.ExcelWriter(tmp_path / "a.xlsx") as writer:
        pd.DataFrame({"notes": ["see the next sheet"]}).to_excel(writer, sheet_name="About")
        frame.to_excel(writer, sheet_name="Data", startrow=2, startcol=1, index=False)
    frame.to_parquet(tmp_path / "a.parquet")
    for path in (tmp_path / "a.xlsx", tmp_path / "a.parquet", io.StringIO(CLEAN)):
        assert cells(read_table(path)) == EXPECTED
    with pytest.raises(InputError, match="no sheet 'Dta'.*'About', 'Data'"):
        read_table(tmp_path / "a.xlsx", sheet="Dta")


def test_a_workbook_keeps_native_numbers_and_tells_of_hidden_gaps(tmp_path, caplog):
    book = Workbook()
    for row in ["native", "typed", "group"], [1.234, "1.234,5", "g"], [2, "=1+1", None]:
        book.active.append(row)
    book.active.merge_cells("C2:C3")
    book.save(tmp_path / "a.xlsx")
    assert cells(read_table(tmp_path / "a.xlsx")) == {
        "native": [1.234, 2],
        "typed": [1234.5, None],
        "group": ["g", None],
    }
    assert "never calculated" in caplog.text
    assert "merged" in caplog.text


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Москва столица|Новосибирск|Красная площадь", "cp1251"),
        ("東京タワーの近く|大阪の天気は晴れ|京都", "cp932"),
    ],
)
def test_other_code_pages_are_recognised_and_named(text, encoding, saved, caplog):
    content = "x,n\n" + "".join(f"{word},1.5\n" for word in text.split("|"))
    assert list(read_table(saved(content.encode(encoding)))["x"]) == text.split("|")
    assert encoding in caplog.text


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("foul|None|?|NA|none", ["foul", "None", None, None, "none"]),
        ("DE|NA|US|", ["DE", "NA", "US", None]),
        ("NO|NA", ["NO", "NA"]),
        ("1|NA|None|-|n/a|3", [1, None, None, None, None, 3]),
        ("X||x", [True, False, True]),
        ("TRUE|false|NA", [True, False, None]),
        ("y|n|?", [True, False, None]),
        ("x|o|b", ["x", "o", "b"]),
        ("n|n", ["n", "n"]),
        ("00501|80331", ["00501", "80331"]),
        ("0x1F|12", ["0x1F", "12"]),
        ("0|0.5|1e3|-inf", [0, 0.5, 1000, float("-inf")]),
        ("9007199254740993|", [9007199254740993, None]),
        ("1\u00a0234,5|12", [1234.5, 12]),
        ("1.234.567|1.000", [1234567, 1000]),
        ("$1,200.50|-$3", [1200.5, -3]),
        ("12 kg|7.5 kg", [12, 7.5]),
        ("2|4|more|more|2", ["2", "4", "more", "more", "2"]),
        ("10-14|15-19", ["10-14", "15-19"]),
        ("'=1+1|plain", ["=1+1", "plain"]),
    ],
)
def test_cells_get_the_type_that_a_person_would_give_them(words, expected, saved):
    found = column(saved, words)
    assert found == expected
    assert [isinstance(cell, bool) for cell in found] == [
        isinstance(cell, bool) for cell in expected
    ]


@pytest.mark.parametrize(
    "words",
    [
        "31/01/2024|01/02/2024", "1/31/24|2/1/24", "31.01.2024|1.2.2024", "2024/01/31|2024/02/01",
        "31 Jan 2024|1 February 2024", "Jan 31, 2024|Feb 1, 2024", "31-Jan-24|01-Feb-24",
        "2024-01-31T00:00|2024-02-01", "1/31/2024 12:00 AM|2/1/2024 0:00",
    ],
)  # fmt: skip
def test_dates_in_the_usual_spellings_are_dates(words, saved):
    assert column(saved, words + "|?") == [*EXPECTED["joined"][:2], None]


@pytest.mark.parametrize(
    ("words", "delimiter", "option", "expected"),
    [
        ("01/02/2024", ",", {"dates": "month-first"}, pd.Timestamp("2024-01-02")),
        ("1.500", ";", {"decimal": ","}, 1500),
        ("1,500", "\t", {"decimal": ","}, 1.5),
    ],
)
def test_what_is_ambiguous_names_the_flag_that_settles_it(
    words, delimiter, option, expected, saved
):
    with pytest.raises(InputError, match=f"column 'x'.*{words}.*{next(iter(option))}"):
        column(saved, words, delimiter)
    assert column(saved, words, delimiter, **option) == [expected]


def test_serial_dates_are_pointed_out(saved, caplog):
    assert cells(read_table(saved("joined,salary\n45310,45310\n"))) == {
        "joined": [45310],
        "salary": [45310],
    }
    assert caplog.messages == ["column 'joined' is read as numbers, but may be serial dates"]


def test_a_title_over_two_columns_is_no_header(saved):
    assert cells(read_table(saved("Report\n\nx,y\n3,a\n"))) == {"x": [3], "y": ["a"]}


def test_quotes_between_tabs_may_be_plain_text(saved):
    assert column(saved, '"Big" Joe|Al', "\t") == ['"Big" Joe', "Al"]


def test_names_are_found_in_any_column(datasets, saved):
    reversed_columns = pd.read_csv(datasets / "recipes.csv").iloc[:, ::-1].to_csv(index=False)
    assert read_table(saved(reversed_columns)).index.name == "dish"


def test_one_column_settles_another(saved):
    frame = read_table(saved("a;b;c;d\n1.500;2,5;01/02/2024;30/01/2024\n"))
    assert (frame["a"][0], frame["c"][0].month) == (1500, 2)


def test_slips_get_a_note_with_column_and_values(saved, caplog):
    assert column(saved, "1|2|about 3|4") == [1, 2, None, 4]
    assert "column 'x' holds numbers and also 'about 3'" in caplog.text
    assert column(saved, "1|2|about 3|4", text=["x"]) == ["1", "2", "about 3", "4"]
    assert column(saved, "Red|red") == ["Red", "red"]
    assert (
        "column 'x', these differ only in letter case or form and are kept apart: 'Red', 'red'"
        in caplog.text
    )


def test_columns_that_only_name_rows_become_the_index(datasets, saved, caplog):
    assert list(read_table(datasets / "zoo.csv").index).count("frog") == 2
    assert "'animal' only names the rows" in caplog.text
    assert "animal" in read_table(datasets / "zoo.csv", names=False)
    frame = pd.DataFrame({"age": [30, 41, 52], "Order ID": [907, 311, 560], "class": list("aba")})
    assert list(read_table(saved(frame.to_csv()), label="CLASS")) == ["age", "class"]
    assert list(read_table(saved(frame.to_csv(index=False)), names="age", drop="class")) == [
        "Order ID"
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN[:-12], "line 4: 3 cells where the table has 5"),
        ("a,b,c\nx,y,p\ny,x,q\nx,y", "line 4: 2 cells"),
        (CLEAN.replace("Köln,7", "Köln,Nord,7"), "line 3: 6 cells"),
        (CLEAN.replace("churn", '"churn'), "line 3: a quote opens"),
        (CLEAN.encode().replace("ö".encode(), b"\xf6", 1), "line 2: not valid utf-8"),
        (gzip.compress(CLEAN.encode())[:-9], "truncated gzip"),
        (b"PK\x03\x04 and no more", "not a readable Excel workbook"),
        (b"PAR1\x15 and no more", "not a readable Parquet file"),
        (bytes(range(7)) * 50, "binary"),
        ("\n \n", "is empty"),
    ],
)
def test_a_damaged_file_is_refused_with_its_cause(content, message, saved):
    with pytest.raises(InputError, match=message):
        read_table(saved(content))


def test_a_compression_bomb_is_refused(saved, monkeypatch):
    monkeypatch.setattr(source, "MAX_UNPACKED", 10_000)
    with pytest.raises(LimitError, match="unpacks"):
        read_table(saved(gzip.compress(b"a" * 1_000_000)))
