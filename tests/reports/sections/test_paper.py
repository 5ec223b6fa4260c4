"""Answers with the counts of Amster et al. (arXiv:2510.24872) give the paper's figures back."""

from itertools import product

from bot.reports.document import Grids
from tests.support.answers import each, report_on, table, wins


def crowd(role, people_by_wins):
    return [wins(role, count) for count, people in people_by_wins.items() for _ in range(people)]


def column(rows, heading):
    return [row[heading] for row in rows.values()]


def shares(levels):
    return [cell.split()[0] for cell in column(levels, "People")]


def heads(levels):
    return [cell.split()[-1].strip("()") for cell in column(levels, "People")]


def test_l1_against_leontief(tmp_path):
    people = crowd("l1", {10: 7, 9: 4, 8: 3, 7: 7, 6: 5, 4: 4, 3: 2})
    report = report_on(tmp_path, "p1 government model_comparison models=l1,leontief", people)
    levels = table(report, "People by their number of choices for L1")
    assert column(levels, "People")[3:] == [
        *("6.3% (2)", "12.5% (4)", "0.0% (0)", "15.6% (5)", "21.9% (7)", "9.4% (3)"),
        *("12.5% (4)", "21.9% (7)", "32"),
    ]
    assert levels["5/10"]["Random tapping"] == "24.6%"
    headlines = table(report, "The main figures")
    assert headlines["People who follow L1 always"]["Share"] == "21.9%"
    assert headlines["People who follow L1 always"]["95% CI"] == "11.0–38.8%"
    assert headlines["People who follow L1 in 90% or more"]["Share"] == "34.4%"


def test_single_peaked(tmp_path):
    report = report_on(tmp_path, "p1 government single_peaked", crowd("near", {10: 26, 9: 8}))
    assert report.findings[1].startswith("98% of the choices")
    assert table(report, "The main figures")["Nearer budget chosen"]["Share"] == "97.6%"
    assert "would give 50%)." in report.findings[1]
    levels = table(report, "Choices for the nearer")
    assert (levels["100%"]["People"], levels["90%"]["People"]) == ("76.5% (26)", "23.5% (8)")
    assert column(table(report, "Near against far"), "Share") == ["2.4% (8/340)", "97.6% (332/340)"]


def test_identical_issues(tmp_path):
    people = crowd("favours_2", {5: 2, 6: 4, 3: 5, 8: 4, 1: 3, 10: 7, 0: 6})
    report = report_on(tmp_path, "p1 government identical_issues", people)
    levels = table(report, "Consistency in favouring")
    assert heads(levels) == ["2", "4", "5", "4", "3", "13", "31"]
    assert shares(levels)[:-1] == ["6.5%", "12.9%", "16.1%", "12.9%", "9.7%", "41.9%"]
    assert report.findings[1].startswith("42% of the people")
    assert list(table(report, "How often each issue")) == ["Education", "Health"]


def test_peak_linear(tmp_path):
    cells = product((0.25, 0.5, 0.75), ("12", "13", "23"))
    agreeing = dict(zip(cells, (30, 32, 31, 35, 37, 35, 40, 35, 35), strict=True))

    def answers_of(number):
        def rule(question):
            roles = sorted(option.role for option in question.options)
            cell = (question.tags["extreme_weight"], roles[0][-1] + roles[1][-1])
            return roles if number < agreeing.get(cell, 44) else roles[::-1]

        return each(rule)

    report = report_on(tmp_path, "p1 government peak_linear", map(answers_of, range(44)))
    rows = table(report, "All pairs decided like their extremes, by weight")
    totals = ["70.5% (93/132)", "81.1% (107/132)", "83.3% (110/132)", "78.3% (310/396)"]
    assert column(rows, "All") == totals
    assert rows["0.75"]["Defense vs Education"] == "90.9% (40/44)"
    assert rows["All"]["Education vs Health"] == "76.5% (101/132)"
    overall = table(report, "The main figures")["Choices kept nearer the ideal, all pairs"]
    assert (overall["Share"], overall["95% CI"]) == ("78.3%", rows["All"]["95% CI"])
    assert table(report, "The main figures")["Transitive triples"]["Random tapping"] == "75.0%"


def test_star_shaped_by_weight(tmp_path):
    doubter = each(lambda question: ["random" if question.tags["weight"] == 0.1 else "mix"])
    people = [*[doubter] * 16, *crowd("mix", {10: 55})]
    rows = table(report_on(tmp_path, "p1 government star_shaped", people), "The mix chosen")
    assert (rows["0.1"]["Share"], rows["0.5"]["Share"]) == ("77.5% (55/71)", "100.0% (142/142)")


def test_issue_symmetry(tmp_path):
    def steady_in(groups):
        # A group's three rotations stand together, so every third question spoils one group.
        return lambda asked: [
            wins("first", int(n % 3 > 0 or n // 3 < groups))([question])[0]
            for n, question in enumerate(asked)
        ]

    people = [steady_in(n) for n, count in enumerate((8, 8, 12, 6, 4)) for _ in range(count)]
    levels = table(report_on(tmp_path, "p1 government issue_symmetry", people), "Groups")
    assert list(levels) == ["0/4", "1/4", "2/4", "3/4", "4/4", "All"]
    assert shares(levels)[:-1] == ["21.1%", "21.1%", "31.6%", "15.8%", "10.5%"]


def test_rankings(tmp_path):
    def ranking_losses(order):
        return each(lambda q: [f"issue_{n}" for n in ("123" if q.tags["sign"] == 1 else order)])

    counts = {"123": 7, "132": 9, "231": 11, "321": 10}
    people = [ranking_losses(order) for order, count in counts.items() for _ in range(count)]
    report = report_on(tmp_path, "p1 government issue_weights", people)
    at_least = column(table(report, "Pairs of issues ordered alike in all"), "At least")
    assert at_least[1:4] == ["73.0% (27)", "43.2% (16)", "18.9% (7)"]
    assert table(report, "Pairs of issues ordered alike, losses")["3/3"]["People"] == "27.0% (10)"
    assert table(report, "People who order")["Defense vs Education"]["Share"] == "43.2% (16/37)"


def test_monotonicity_and_matrices(tmp_path):
    loss, gain = "concentrated_loss", "concentrated_gain"
    steady = each(lambda q: [loss if q.tags["issue"] == 1 else gain])
    once = each(lambda q: [loss if q.tags["amount"] <= 12 else gain])
    wavering = each(lambda q: [loss if q.tags["amount"] == 12 else gain])
    people = [steady] * 11 + [once] * 11 + [wavering] * 12
    report = report_on(tmp_path, "p1 government sign_weights", people)
    assert column(table(report, "Switching"), "Share") == ["32.4% (11/34)", "64.7% (22/34)"]
    assert table(report, "Choices for one large cut, by")["Health"]["Small cut"] == "67.6% (23/34)"
    [grids] = (item for item in report.items if isinstance(item, Grids))
    assert list(grids.matrices.values())[11] == [[0, 0, 1, 1]] * 3


def test_biennial_sub_poll(tmp_path):
    # Every third question is of the first sub-poll.
    people = crowd("ideal", {12: 24, 0: 1, 9: 10, 3: 2, 6: 2})
    levels = table(
        report_on(tmp_path, "p1 government biennial", people), "Consistency in sub-poll 1"
    )
    assert heads(levels) == ["2", "12", "25", "39"]
    assert column(levels, "Ideal in year 1, not in year 2") == ["50.0%", "66.7%", "96.0%", "84.6%"]
    assert column(levels, "At least")[:3] == ["100.0% (39)", "94.9% (37)", "64.1% (25)"]


def test_triangle(tmp_path):
    counts = {6: 9, 7: 11, 5: 2, 8: 4, 4: 1, 9: 5, 3: 3, 10: 8, 11: 4, 12: 5, 0: 1}
    report = report_on(tmp_path, "p1 government triangle", crowd("distributed", counts))
    levels = table(report, "Consistency in splitting")
    assert heads(levels) == ["9", "13", "5", "8", "8", "4", "6", "53"]
    split = column(levels, "Change split over two years")
    assert split[2:] == ["60.0%", "56.3%", "83.3%", "91.7%", "83.3%", "65.3%"]
