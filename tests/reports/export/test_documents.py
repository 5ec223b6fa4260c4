import re
import shutil
import subprocess

import pytest
from bidi import get_display
from matplotlib import get_data_path
from matplotlib.ft2font import FT2Font
from matplotlib.textpath import TextPath
from PIL import Image

from bot.envelopes import ReportRequest
from bot.polls.reading.files import read_poll
from bot.polls.reading.validation import make_poll
from bot.reports.build import write_report
from bot.reports.export.latex import escape, write_latex
from bot.reports.jobs import JobNews, build_archives
from bot.reports.kinds.poll import poll_document
from tests.support.answers import always_a, analyse, fill, person, wins
from tests.support.browser import PHONE, needs_browser, phone_page

LINE = "p1 government single_peaked"
NEAR = wins("near", 10)
ISSUES = [r"<i>R&D</i> $\frac{ 5% #_^~", "[*] חינוך, תרבות ספורט", "الصحة Здоровье 🎉 é"]
STORY = {"title": "<script>alert(1)</script>", "description": "=1+1", "issues": ISSUES}
AWKWARD = make_poll({"code": "p_1", "story": STORY, "strategy": {"name": "sign_weights"}})
COMMENT = "<img src=x onerror=alert(1)> {{ 7 * 7 }} " + "long" * 200

CLIPPED = """[...document.querySelectorAll('.table')]
    .filter(x => x.scrollWidth > x.clientWidth).map(x => x.previousElementSibling.innerText)"""


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    """The report of a poll whose every text is a trap."""
    folder = tmp_path_factory.mktemp("awkward")
    fill(
        folder / "bot.db",
        AWKWARD,
        [person(wins("concentrated_loss", 5), comment=COMMENT)],
        simulated=True,
    )
    write_report(folder / "bot.db", ReportRequest("poll", ("p_1",)), folder / "out")
    return folder / "out"


def test_the_poll_file_reads_back_and_names_the_version(awkward):
    content = (awkward / "poll-as-run.toml").read_bytes()
    assert read_poll(content).as_table() == AWKWARD.as_table()
    assert content.startswith(b"# Made by budgetpoll 0.")


def test_every_simulated_chart_says_so(awkward):
    charts = awkward.glob("charts/*.svg")
    assert {"SIMULATED" in path.read_text(encoding="utf-8") for path in charts} == {True}


def test_each_chart_is_also_a_pdf_without_its_heading_or_any_font(awkward):
    pictures = list(awkward.glob("charts/*.png"))
    assert pictures
    for path in pictures:
        pdf = path.with_suffix(".pdf").read_bytes()
        width, height = map(float, re.search(rb"MediaBox \[ 0 0 (\S+) (\S+)", pdf).groups())
        with Image.open(path) as picture:
            assert height / width < picture.height / picture.width - 0.1
        assert b"/BaseFont" not in pdf


@needs_browser
async def test_the_page_stands_alone_fits_a_phone_and_keeps_text_as_text(awkward, tmp_path):
    alone = shutil.copy(awkward / "report.html", tmp_path)
    async with phone_page(f"file://{alone}") as page:
        assert await page.locator("table:visible, img:visible").count() == 1
        await page.evaluate("document.querySelectorAll('details').forEach(x => x.open = true)")
        text = await page.inner_text("body")
        assert all(given in text for given in (STORY["title"], *ISSUES, COMMENT))
        assert await page.locator("script, img[onerror]").count() == 0
        widths = await page.evaluate("[...document.images].map(image => image.naturalWidth)")
        assert all(widths) and len(widths) == len(list(awkward.glob("charts/*.png"))) > 0
        for screen in ({"width": 1280, "height": 800}, PHONE):
            await page.set_viewport_size(screen)
            assert await page.evaluate(CLIPPED) == []
        assert await page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]


@pytest.mark.parametrize("engine", ["pdflatex", "xelatex"])
def test_the_tables_compile(awkward, engine):
    if not shutil.which(engine):
        pytest.skip(f"{engine} is not installed")
    command = [engine, "-no-shell-escape", "-interaction=nonstopmode", awkward / "tables.tex"]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]


def test_latex_escaping():
    assert escape(r"\input{x} 5% a_b") == r"\textbackslash{}input\{x\} 5\% a\_b"
    assert escape("[a]\n\n1–2") == "{[}a{]} 1--2"
    assert escape("a חינוך, ספורט") == r"a {\protect\foreign[Hebrew]{חינוך, ספורט}}"


def test_matplotlib_orders_hebrew_and_joins_arabic_with_its_own_font():
    font = FT2Font(f"{get_data_path()}/fonts/ttf/DejaVuSans.ttf")
    assert all(font.get_char_index(ord(letter)) for letter in "חינוךالصحةЗдоровье")

    def outline(text):
        return TextPath((0, 0), text, prop="DejaVu Sans", size=10).vertices

    def as_is(text):
        return outline(f"\u202d{text}\u202c")  # left to right, whatever the letters

    assert outline("חינוך") == pytest.approx(as_is(get_display("חינוך")))
    final_heh, initial_beh = "\ufeea", "\ufe91"
    assert outline("به") == pytest.approx(as_is(final_heh + initial_beh))


@pytest.mark.parametrize(
    ("people", "says"),
    [([], "Nobody has taken part"), ([always_a], "nobody counts"), ([NEAR], "So few people")],
)
def test_hardly_anyone_still_gets_a_report(tmp_path, people, says):
    fill(tmp_path / "bot.db", LINE, people)
    build_archives(tmp_path / "bot.db", ReportRequest("poll", ("p1",)), tmp_path)
    written = JobNews(tmp_path).read_opening()
    assert says in written.summary.html
    assert (written.chart is None) == ("nobody counts" in written.summary.html)
    assert "nan" not in (tmp_path / "report" / "tables.tex").read_text(encoding="utf-8").split()


def test_every_simulated_table_says_so(tmp_path):
    fill(tmp_path / "bot.db", LINE, [NEAR], simulated=True)
    write_latex(poll_document(*analyse(tmp_path / "bot.db", "p1")), "", tmp_path / "t.tex")
    lines = (tmp_path / "t.tex").read_text(encoding="utf-8").splitlines()
    assert {"SIMULATED" in line for line in lines if line.startswith(r"\caption")} == {True}
