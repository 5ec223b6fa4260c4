"""Strategies and utility models that other installed packages register."""

from importlib.metadata import entry_points

STRATEGIES = "budgetpoll.strategies"
MODELS = "budgetpoll.models"


def plugin_names(group: str) -> list[str]:
    """Names only: nothing is imported, so one broken plug-in cannot stop the others."""
    return sorted({point.name.lower() for point in entry_points(group=group)})


def load_plugin(group: str, name: str) -> object:
    """The object registered under `name`, or None."""
    points = {
        point.value: point for point in entry_points(group=group) if point.name.lower() == name
    }
    if len(points) > 1:
        raise ValueError(f"{' and '.join(sorted(points))} both claim {name!r}. Uninstall one.")
    try:
        return points.popitem()[1].load() if points else None
    except (ImportError, AttributeError, SyntaxError) as error:
        raise ValueError(f"The plug-in {name!r} does not load ({error}). Reinstall it.") from error
