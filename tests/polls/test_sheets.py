"""Sheets as people save them."""

import pytest

from bot.errors import Problem
from bot.polls.reading.sheets import read_number, read_rows, under_header

PLAIN = "participant,ideal_1,ideal_2\nZoé,12.5,87.5\nb,-5,40\n"


def read(content):
    table = under_header(read_rows(content, 1000), ["participant", "ideal_1"])
    return [
        (cells["participant"], read_number(cells["ideal_1"]), read_number(cells["ideal_2"]))
        for _, cells in table
    ]


@pytest.mark.parametrize(
    "content",
    [
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("cp1252"),
        PLAIN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        PLAIN.replace(",", ";").replace(".", ",").encode(),
        PLAIN.replace("12.5", '"12,5 %"').replace("-", "−").encode(),
        PLAIN.replace("participant,ideal_1", "PARTICIPANT, Ideal 1 (%)").encode(),
        ("Wave 1; spring\n\n" + PLAIN.replace("\n", ",,\n,,,\n")).encode(),
    ],
)
def test_a_sheet_reads_the_same_however_it_was_saved(content):
    assert read(content) == [("Zoé", 12.5, 87.5), ("b", -5, 40)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Title\n\n" + PLAIN.replace("12.5", "12,5"), "Row 4: it has 4 cells"),
        (PLAIN.replace("Zoé", '"Zoé'), "Row 2: a quote"),
        ("Title\n" + PLAIN.replace("ideal_1", "first"), "Row 2: the header lacks ideal_1"),
        (PLAIN.replace("ideal_2", "Ideal_1"), "Row 1: the column ideal_1 is there twice"),
        ("\n,,\n", "empty"),
        (PLAIN * 50, "at most 1 kB"),
        ("PK\x03\x04", "Save the sheet as CSV"),
    ],
)
def test_a_mistake_is_named_with_its_row(text, message):
    with pytest.raises(Problem, match=message):
        read(text.encode())


@pytest.mark.parametrize("cell", ["", "nan", "inf", "1e999", "1,234.5", "5 5", "-", "1_0"])
def test_what_is_no_plain_number_is_not_read_as_one(cell):
    assert read_number(cell) is None
