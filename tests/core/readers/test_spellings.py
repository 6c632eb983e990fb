"""One table, saved in many ways, always gives the same recording."""

import gzip
import re
import unicodedata
from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import polars as pl
import pytest
import xlsxwriter

import wearmap

START = datetime(2024, 3, 14, 23, 50)
NAMES = ["time", "skin °C", "counts", "tilt", "activity"]
ROWS = [
    (START + timedelta(minutes=i), 33.25 + i % 7 / 4, 1200.5 + 370 * (i % 5), i % 3 - 1.5, label)
    for i, label in enumerate(["café"] * 10 + ["walk"] * 10)
]


def lines(separator=",", time=datetime.isoformat, number=str):
    rows = [[time(at), *map(number, values), label] for at, *values, label in ROWS]
    return [separator.join(row) for row in (NAMES, *rows)]


def text(*arguments, **keywords):
    return "\n".join(lines(*arguments, **keywords)) + "\n"


def assert_as_clean(recording, start=START):
    assert recording.channels == tuple(NAMES[1:4])
    np.testing.assert_array_equal(recording.samples, [row[1:4] for row in ROWS])
    np.testing.assert_array_equal(recording.time_s, 60 * np.arange(20))
    np.testing.assert_array_equal(recording.file_rows, np.arange(20))
    assert recording.track().counts() == {"café": 10, "walk": 10}
    assert (recording.rate_hz, recording.start, len(recording.breaks)) == (1 / 60, start, 0)


CLEAN = text()
HEADER, *BODY = lines()
LAYOUTS = {
    "clean": CLEAN,
    "semicolons": text(";"),
    "tabs": text("\t"),
    "bars": text("|"),
    "space after each comma": text(", "),
    "aligned with spaces": text("   "),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "doubled returns": CLEAN.replace("\n", "\r\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "end-of-file mark": CLEAN + "\x1a",
    "all quoted": re.sub(r"[^,\n]+", r'"\g<0>"', CLEAN),
    "whole lines quoted": re.sub(r".+", r'"\g<0>"', CLEAN),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "trailing separators below the header": [HEADER, *(f"{line}," for line in BODY)],
    "title": ["My export", "", CLEAN],
    "title padded by Excel": ["My export,,,,", ",,,,", CLEAN],
    "details above": ["Device,7", "Exported,2024-03-15", "Rate,1/min", "", CLEAN],
    "separator line": ["sep=;", text(";")],
    "comments": ["# made by logger 2", HEADER, *BODY[:5], "# paused, 5 s", "// on", *BODY[5:]],
    "commented header": "# " + CLEAN,
    "units row": [HEADER, "ISO 8601,°C,counts,deg,", *BODY],
    "units in words": [HEADER, "text,Celsius,counts per minute,degrees,text", *BODY],
    "units row of dashes": [HEADER, ",-,-,-,", *BODY],
    "group names above": [",Sensors,,,Diary", CLEAN],
    "names on two rows": ["time,Arm,,,activity", ",skin °C,counts,tilt,", *BODY],
    "name on two lines": CLEAN.replace("skin °C", '"skin\n°C"'),
    "blank rows": [HEADER, "", *BODY[:5], "  ", ",,,,", *BODY[5:], ",,,,", ""],
    "header repeated": [HEADER, *BODY[:9], "\ufeff" + HEADER, *BODY[9:]],
    "totals below": [*lines(), "Total,680,38000,-11,", "Mean,34,1900,-0.5,"],
    "code fence": ["```csv", *lines(), "```"],
    "Markdown": ["| " + " | ".join(NAMES) + " |", "|---" * 5 + "|"]
    + [f"| {line} |" for line in lines(" | ")[1:]],
    "pandas index": ["," + HEADER, *(f"{i},{line}" for i, line in enumerate(BODY))],
    "R row names": [HEADER, *(f'"{i}",{line}' for i, line in enumerate(BODY, 1))],
    "accents stored apart": unicodedata.normalize("NFD", CLEAN),
    "decimal comma": text(";", number=lambda x: str(x).replace(".", ",")),
    "quoted decimal comma": text(number=lambda x: f'"{x}"'.replace(".", ",")),
    "thousands commas": text(number=lambda x: f'"{x:,}"'),
    "thousands points": text(";", number=lambda x: f"{x:,}".translate({44: ".", 46: ","})),
    "thousands spaces": text(";", number=lambda x: f"{x:,}".translate({44: "\u00a0", 46: ","})),
    "thousands apostrophes": text(number=lambda x: f"{x:,}".replace(",", "'")),
    "exponents": text(number="{:.6E}".format),
    "plus signs": text(number="{:+}".format),
    "typographic minus": text(number=lambda x: str(x).replace("-", "\u2212")),
    "negatives in brackets": text(number=lambda x: f"({-x})" if x < 0 else str(x)),
    "trailing minus": text(number=lambda x: f"{-x}-" if x < 0 else str(x)),
    "units in the cells": text(number="{} g".format),
    "full-width digits": text(number=lambda x: str(x).replace("3", "\uff13")),
    "gzip": gzip.compress(CLEAN.encode()),
    "stray Windows byte": CLEAN.encode().replace("é".encode(), b"\xe9", 1),
    **{
        encoding: CLEAN.encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_read_as_the_clean_file(table, layout):
    assert_as_clean(table(LAYOUTS[layout]))


def since_1970(at):
    return round(at.replace(tzinfo=UTC).timestamp())


TIMES = {
    "epoch s": lambda at: str(since_1970(at)),
    "epoch ms": lambda at: f"{since_1970(at)}000",
    "epoch us": lambda at: f"{since_1970(at)}000000",
    "epoch ns": lambda at: f"{since_1970(at)}000000000",
    "Excel serial": lambda at: f"{since_1970(at) / 86400 + 25569:.10f}",
    "MATLAB serial": lambda at: f"{since_1970(at) / 86400 + 719529:.10f}",
    "offset": lambda at: at.replace(tzinfo=timezone(timedelta(hours=5.5))).isoformat(),
    **{
        layout: f"{{:{layout}}}".format
        for layout in (
            "%Y-%m-%d %H:%M:%S.%f",
            "%Y-%m-%dT%H:%M:%SZ",
            "%Y/%m/%d %H:%M",
            "%d.%m.%Y %H:%M:%S",
            "%d/%m/%y %H:%M",
            "%m/%d/%Y %I:%M:%S %p",
            "%d-%b-%Y %H:%M:%S",
            "%B %d, %Y at %I:%M\u202f%p",
            "%a %b %d %H:%M:%S %Y",
            "%a %b %d %Y %H:%M:%S GMT+0100 (Central European Standard Time)",
            "%Y-%m-%d %H:%M:%S:000",
            "%Y%m%d%H%M%S",
            "%Y%m%dT%H%M%S",
        )
    },
}


@pytest.mark.parametrize("spelling", TIMES)
def test_dates_read_as_the_clean_file(table, spelling):
    assert_as_clean(table(text(";", time=TIMES[spelling])))


@pytest.mark.parametrize(
    ("names", "layout"),
    [
        ("Date,Time", "%d.%m.%Y,%H:%M:%S"),
        ("Time,Date", "%I:%M %p,%m/%d/%Y"),
        ("Date,Time,AM/PM", "%m/%d/%Y,%I:%M,%p"),
        ("first day,Time", "2024-03-14,%H:%M"),
        ("year,month,day,hour,minute", "%Y,%m,%d,%H,%M"),
    ],
)
def test_time_may_lie_in_several_columns(table, names, layout):
    assert_as_clean(table(text(time=f"{{:{layout}}}".format).replace("time", names, 1)))


@pytest.mark.parametrize(
    "spell",
    ["{:%H:%M}".format, "{:%I:%M:%S %p}".format, lambda at: str(since_1970(at) / 86400 % 1)],
)
def test_a_time_of_day_goes_on_past_midnight(table, spell):
    assert_as_clean(table(text(time=spell)), start=datetime(1970, 1, 1, 23, 50))


@pytest.mark.parametrize("as_text", [False, True])
def test_a_workbook_reads_from_its_longest_sheet(tmp_path, capfd, as_text):
    with xlsxwriter.Workbook(
        tmp_path / "book.xlsx", {"default_date_format": "d/m/yy h:mm"}
    ) as book:
        book.add_worksheet("About").write_row(0, 0, ["Wearer", 7])
        sheet = book.add_worksheet("Minutes")
        sheet.write(0, 0, "My export")
        for number, row in enumerate((NAMES, *ROWS, ("Total", 1, 2, 3)), 2):
            sheet.write_row(number, 1, [*map(str, row)] if as_text else row)
        sheet.write(2, 7, "remarks")
    (recording,) = wearmap.read(tmp_path / "book.xlsx")
    assert_as_clean(recording)
    assert capfd.readouterr().err == ""
    with pytest.raises(wearmap.ReadError, match="no sheet 'Hours': 'About', 'Minutes'"):
        wearmap.read(tmp_path / "book.xlsx", sheet="Hours")


@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
def test_parquet_reads_as_the_clean_file(tmp_path, zone):
    frame = pl.DataFrame(ROWS, schema=NAMES, orient="row")
    frame = frame.with_columns(pl.col("time").dt.replace_time_zone(zone), nested=pl.lit([1]))
    frame.write_parquet(tmp_path / "data.parquet")
    assert_as_clean(*wearmap.read(tmp_path / "data.parquet"))


@pytest.mark.parametrize(
    ("label", "encoding"), [("Ходьба быстро", "cp1251"), ("歩いている", "cp932")]
)
def test_another_script_is_guessed_and_called_a_guess(table, told, label, encoding):
    recording = table(CLEAN.replace("café", label).replace("°", "").encode(encoding))
    assert recording.track().names == (label, "walk")
    assert "--encoding" in told(recording)


def test_a_given_encoding_is_used(table):
    content = CLEAN.replace("café", "chůze").encode("cp1250")
    assert table(content, encoding="cp1250").track().names == ("chůze", "walk")


def test_a_file_of_many_blocks_reads_as_the_clean_file(table, monkeypatch):
    monkeypatch.setattr("wearmap.readers.tables.delimited._BLOCK_BYTES", 101)
    assert_as_clean(table(("Title\n\n" + CLEAN).replace("\n", "\r\n").encode("utf-16")))
