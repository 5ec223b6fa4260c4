"""The example of docs/extending.md, laid out as an installed distribution."""

import re
import tomllib
from pathlib import Path

PAGE = Path(__file__).parents[2] / "docs" / "extending.md"


def example_block(language):
    return re.search(rf"```{language}\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)[1]


def install_example(directory):
    """Provide the strategy `who_pays` and the model `shortfall`, and return `directory`.

    Put it on the path with monkeypatch.syspath_prepend, or PYTHONPATH for another process.
    """
    project = tomllib.loads(example_block("toml"))["project"]
    return install(directory, project, example_block("python"))


def install(directory, project, source):
    """Write what pip would for a one-module project, given its [project] table."""
    module = project["name"].replace("-", "_")
    info = directory / f"{module}-{project['version']}.dist-info"
    info.mkdir(parents=True)
    (directory / f"{module}.py").write_text(source, encoding="utf-8")
    (info / "METADATA").write_text(
        f"Metadata-Version: 2.1\nName: {project['name']}\nVersion: {project['version']}\n"
    )
    (info / "entry_points.txt").write_text(
        "".join(
            f"[{group}]\n" + "".join(f"{name} = {target}\n" for name, target in points.items())
            for group, points in project["entry-points"].items()
        )
    )
    return directory
