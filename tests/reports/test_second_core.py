import os

import pytest

from bot.reports import second_core
from bot.reports.second_core import meanwhile
from tests.support.answers import analyse, fill, wins

pytestmark = pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")


@pytest.fixture(autouse=True)
def forking(monkeypatch):
    monkeypatch.setattr(second_core, "_can_fork", lambda: True)


@pytest.mark.parametrize(("participations", "here"), [(10, True), (2500, False)])
def test_only_large_work_goes_to_another_process(participations, here):
    with meanwhile(os.getpid, participations) as result:
        assert (result() == os.getpid()) is here


def test_an_error_is_raised_in_the_caller():
    with meanwhile(lambda: 1 / 0, 2500) as result, pytest.raises(ZeroDivisionError):
        result()


def test_two_cores_give_the_same_records(tmp_path, monkeypatch):
    fill(tmp_path / "bot.db", "p1 government single_peaked", [wins("near", n) for n in range(11)])
    [alone] = analyse(tmp_path / "bot.db", "p1")
    monkeypatch.setattr(second_core, "_WORTH_A_FORK", 0)
    monkeypatch.setattr("bot.reports.study._THEIRS", 3)
    monkeypatch.setattr("bot.reports.study._OURS", 2)
    [shared] = analyse(tmp_path / "bot.db", "p1")
    assert shared.study.records == alone.study.records
    assert shared.study.examples == alone.study.examples
