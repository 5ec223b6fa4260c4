"""Stand-ins for saving a chart, which is most of a small report's cost."""

from matplotlib.figure import Figure
from PIL import Image

from bot.reports.export.images import Picture


def blank(chart, document, stem):
    picture = Picture(stem.with_suffix(".png"), stem.with_suffix(".svg"), chart.height)
    Image.new("RGB", (20, 20)).save(picture.png)
    picture.svg.write_text("<svg><title>budgetpoll</title></svg>")
    return picture


def plotted_but_blank(chart, document, stem):
    """The chart's own code still runs."""
    chart.draw(Figure().add_subplot())
    return blank(chart, document, stem)
