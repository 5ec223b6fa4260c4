import codecs
import json
from dataclasses import replace
from zipfile import ZipFile

import openpyxl
import pandas as pd
import pytest

from bot.polls.reading.validation import make_poll
from bot.reports.document import Quotes
from bot.reports.export.columns import Column, Dataset
from bot.reports.export.csv import codebook, guard_formula, write_csv
from bot.reports.export.datasets import (
    MAX_PARAMETER_COLUMNS,
    consents_dataset,
    datasets,
    score_column,
)
from bot.reports.export.xlsx import write_workbook
from bot.reports.export.zip import pack
from bot.reports.kinds.poll import poll_document
from bot.storage import connection
from bot.storage.records import polls
from bot.survey.state import Outcome
from strategies import strategy_names
from tests.support.answers import (
    AGE,
    GENDER,
    TRUST,
    WHY,
    always_a,
    analyse,
    asking,
    csv_rows,
    fill,
    person,
    table,
    wins,
)
from tests.support.strategies import example, rng

LINE = "p1 government star_shaped"
MIX, NEAR = wins("mix", 10), wins("near", 10)
TEXTS = ["=1+1", " @SUM(A1)", "+1", "-x_1", "'quoted", "\tx", "007", "-12", "NA", 'a,"b"\nשלום']


def export(folder, participants, poll=LINE):
    folder.mkdir(exist_ok=True)
    fill(folder / "bot.db", poll, participants)
    [analysis] = analyse(folder / "bot.db", "p1")
    data = datasets([analysis.study])
    for dataset in (*data, codebook(data)):
        write_csv(dataset, folder)
    return analysis, data


def load(folder, name):
    """As load.py does."""
    book = pd.read_csv(folder / "codebook.csv").query("file == @name")
    types = dict(zip(book["column"], book["type"], strict=True))
    data = pd.read_csv(folder / name, dtype=types, keep_default_na=False, na_values=[""])
    for column in data.select_dtypes("string"):
        data[column] = data[column].str.removeprefix("'")
    return data


def test_pandas_gets_the_types_unaided(tmp_path):
    export(tmp_path, [MIX, wins("mix", 7)])
    people, answers = (pd.read_csv(tmp_path / f"{n}.csv") for n in ("participants", "answers"))
    kinds = people.dtypes[["ideal_1", "seed", "consistency", "straight_lined", "simulated"]]
    assert [dtype.kind for dtype in kinds] == list("iifbb")
    kinds = answers.dtypes[["position", "option_b_share_3", "tag_weight", "redone"]]
    assert [dtype.kind for dtype in kinds] == list("iifb")
    assert people["consistency"].tolist() == [1, 0.7]
    assert pd.to_datetime(people["started_at"])[0] == pd.Timestamp("2027-01-15 08:00", tz="UTC")
    assert (tmp_path / "answers.csv").read_bytes().startswith(codecs.BOM_UTF8)


def test_everyone_is_exported_and_scored_if_they_answered_all(tmp_path):
    unfinished = person(MIX, answered=3, outcome=Outcome.IN_PROGRESS, finished_at=None)
    export(tmp_path, [MIX, person(MIX, outcome=Outcome.FAILED_ALERTNESS), unfinished, always_a])
    people, answers = load(tmp_path, "participants.csv"), load(tmp_path, "answers.csv")
    assert people["counted"].tolist() == [True, False, False, False]
    assert people["straight_lined"].tolist() == [False, False, False, True]
    assert people["consistency"].isna().tolist() == [False, False, True, False]
    assert answers.groupby("participant", sort=False).size().tolist() == [12, 12, 3, 12]


def test_text_is_no_formula_and_comes_back_as_it_was(tmp_path):
    export(tmp_path, [person(MIX, panel_id=text, comment=text, typed=text) for text in TEXTS])
    raw = [row["comment"] for row in csv_rows(tmp_path / "participants.csv")]
    assert raw == [f"'{text}" for text in TEXTS[:6]] + TEXTS[6:]
    people = load(tmp_path, "participants.csv")
    assert [people[name].tolist() for name in ("panel_id", "comment", "typed")] == [TEXTS] * 3
    assert guard_formula(-1) == -1


def test_the_workbook_holds_text_as_text_and_numbers_as_numbers(tmp_path):
    texts = [*TEXTS, "<b>&amp;", "bell\x07 _x0041_", "<r>a & <b></r>", "{=1+1}", "http://a.b"]
    analysis, data = export(tmp_path, [person(MIX, comment=text, seed=2**62 + 1) for text in texts])
    write_workbook(poll_document(analysis), data, "", tmp_path / "r.xlsx")
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    header, *rows = book["participants"].iter_rows()
    cells = {name.value: [row[n] for row in rows] for n, name in enumerate(header)}
    unescape = openpyxl.utils.escape.unescape
    assert [unescape(cell.value) for cell in cells["comment"]] == texts
    assert {cell.data_type for cell in cells["comment"]} == {"s"}
    first = {name: column[0].value for name, column in cells.items()}
    assert (first["ideal_1"], first["counted"], first["panel_id"]) == (40, True, None)
    assert first["seed"] == str(2**62 + 1)
    assert cells["consistency"][0].number_format == "#,##0.00#"
    widths = book["participants"].column_dimensions
    assert all(
        widths[x.column_letter].width > len(x.value) for x in header if x.column_letter in widths
    )
    rows = book["results"].iter_rows(values_only=True)
    headline = next(row[1:5] for row in rows if row[0] == "Budget moved toward the ideal chosen")
    assert headline == pytest.approx((1, 0.7961, 1, 0.5), 1e-3)


def test_rows_past_a_sheets_limit_go_on_to_the_next(tmp_path, monkeypatch):
    analysis, data = export(tmp_path, [MIX] * 3)
    monkeypatch.setattr("bot.reports.export.xlsx.MAX_ROWS", 20)
    write_workbook(poll_document(analysis), data, "", tmp_path / "r.xlsx")
    sheets = pd.read_excel(tmp_path / "r.xlsx", ["answers", "answers 2"])
    joined = pd.concat(sheets.values(), ignore_index=True)
    pd.testing.assert_frame_equal(joined, pd.read_csv(tmp_path / "answers.csv"), check_dtype=False)


@pytest.mark.parametrize("name", strategy_names())
def test_columns_are_the_same_before_anyone_takes_part(tmp_path, name):
    strategy = {"name": name, **example(name).parameters}
    poll = make_poll({"code": "p1", "story": "government", "strategy": strategy})
    _, empty = export(tmp_path / "empty", [], poll)
    _, full = export(tmp_path / "full", [always_a] * 2, poll)
    assert [dataset.columns for dataset in empty] == [dataset.columns for dataset in full]
    assert load(tmp_path / "empty", "answers.csv").empty


def test_parameters_get_columns_of_their_own_up_to_a_limit(tmp_path):
    noise = [{"Age": str(n), "outcome": "=x", f"junk{n}": "1"} for n in range(40)]
    export(tmp_path, [person(MIX, parameters=given) for given in (*noise, {"AGE": "07"})])
    people = load(tmp_path, "participants.csv")
    assert people.columns.str.startswith("param_").sum() == MAX_PARAMETER_COLUMNS
    assert people["param_age"].tolist()[-2:] == ["39", "07"]
    assert (people["outcome"][0], people["param_outcome"][0]) == ("completed", "=x")
    assert json.loads(people["other_parameters"][39]) == {"junk39": "1"}


def test_own_answers_are_exported_with_their_types_and_text_stays_text(tmp_path):
    given = {"age": 41.5, "gender": "woman", "trust": 4, "reason": "=1+1", "reason_question": 3}
    people = [person(NEAR, own_answers=given), person(NEAR, own_answers={"age": None})]
    analysis, _ = export(tmp_path, people, asking("p1", AGE, GENDER, TRUST, WHY))
    own = load(tmp_path, "participants.csv").filter(regex="^q_")
    assert own.iloc[0].to_dict() == {f"q_{name}": answer for name, answer in given.items()}
    assert own.iloc[1].isna().all()
    assert csv_rows(tmp_path / "participants.csv")[0]["q_reason"] == "'=1+1"
    meanings = {row["column"]: row["meaning"] for row in csv_rows(tmp_path / "codebook.csv")}
    assert "woman = Woman" in meanings["q_gender"] and "1 to 5 (Fully)" in meanings["q_trust"]
    report = poll_document(analysis)
    assert table(report, "The answers of")["Gender: No answer"]["People"] == "50.0% (1)"
    [(who, text)] = next(x for x in report.items if isinstance(x, Quotes)).quotes
    assert (who.split(", ")[1], text) == ("about question 3", "=1+1")


def test_questions_of_one_name_share_a_column_across_polls(database):
    fill(database, asking("p1", AGE), [person(NEAR, own_answers={"age": 30})])
    fill(database, asking("p2", AGE | {"kind": "text"}), [person(NEAR, own_answers={"age": "old"})])
    fill(database, "p3 government single_peaked", [NEAR])
    people, _ = datasets([analysis.study for analysis in analyse(database, "p1", "p2", "p3")])
    assert [row.get("q_age") for row in people.rows()] == [30, "old", None]
    assert people.columns[-2].type == "string" and "In p2: " in people.columns[-2].meaning


def test_the_excluded_stay_in_the_export_and_in_the_flow(tmp_path):
    analysis, _ = export(tmp_path, [MIX, person(MIX, excluded=""), person(MIX, excluded="@tester")])
    people = load(tmp_path, "participants.csv").fillna({"excluded_reason": "none"})
    assert people[["outcome", "counted", "excluded", "excluded_reason"]].to_numpy().tolist() == [
        ["completed", True, False, "none"],
        ["completed", False, True, "none"],
        ["completed", False, True, "@tester"],
    ]
    assert load(tmp_path, "answers.csv")["counted"].sum() == 12
    report = poll_document(analysis)
    assert [who for who in table(report, "Who took") if who.startswith("Excluded")] == [
        *("Excluded by a researcher", "Excluded by a researcher. @tester")
    ]


def test_every_consent_text_is_exported_and_who_saw_which(database):
    fill(database, asking("p1"), [person(NEAR, consent_version=2), NEAR])
    with connection.writing(database) as db:
        reworded = asking("p1", consent={"en": "I agree", "he": "מסכים"})
        polls.change(db, polls.require(db, "p1"), reworded, 0)
    studies = [analyse(database, "p1")[0].study]
    assert [row["consent_version"] for row in datasets(studies)[0].rows()] == [2, None]
    rows = consents_dataset(studies).rows()
    assert [(row["consent_version"], row["language"], row["text"]) for row in rows] == [
        *((1, None, None), (2, "en", "I agree"), (2, "he", "מסכים"))
    ]


def test_a_score_never_takes_another_column():
    names = ["outcome", "ideal_1", "param_x", "score_outcome"]
    assert list(map(score_column, names)) == [f"score_{name}" for name in names]
    assert score_column("ideal_share_1") == "ideal_share_1"
    assert [score_column("q_value", own) for own in ((), ["q_value"])] == [
        "q_value",
        "score_q_value",
    ]


def test_an_archive_over_the_limit_is_split(tmp_path):
    files = {"a.csv": 6000, "b.csv": 6000, "charts/c.png": 1000, "huge.csv": 25_000}
    contents = {name: rng(size).bytes(size) for name, size in files.items()}
    (tmp_path / "files" / "charts").mkdir(parents=True)
    for name, content in contents.items():
        (tmp_path / "files" / name).write_bytes(content)
    assert pack(tmp_path / "files", tmp_path / "one.zip") == (tmp_path / "one.zip",)
    parts = pack(tmp_path / "files", tmp_path / "r.zip", limit=10_000)
    assert all(part.stat().st_size <= 10_000 for part in parts)
    found = {}
    for part in parts:
        with ZipFile(part) as archive:
            found |= {name: archive.read(name) for name in archive.namelist()}
    found["huge.csv"] = b"".join(found.pop(f"huge.csv.00{n}") for n in (1, 2, 3))
    assert found == contents


def test_the_codebook_names_what_is_too_long_for_stata():
    columns = [Column("a" * length, "Int64", "A score") for length in (32, 33)]
    rows = codebook([Dataset("participants", columns, list, 0)]).rows()
    assert ["too long for Stata" in row["meaning"] for row in rows] == [False, True]


def test_an_exact_ideal_keeps_its_decimals_and_a_move_is_exported(tmp_path):
    analysis, data = export(tmp_path, [person(always_a, moved=True)], "p1 government ideal_only")
    records = analysis.study.records
    records[0] = replace(records[0], state=replace(records[0].state, ideal=(40.0, 29.75, 30.25)))
    write_csv(data[0], tmp_path)
    [row] = load(tmp_path, "participants.csv").to_dict("records")
    assert (row["ideal_1"], row["ideal_2"], row["moved"]) == (40, 29.75, True)
