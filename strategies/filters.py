"""Filters that several strategies share. Each returns a reason code, or None for a pass."""

from strategies.budgets import Budget


def unfunded_issue(ideal: Budget) -> str | None:
    return "unfunded_issue" if 0 in ideal else None


def too_little_to_lose(ideal: Budget) -> str | None:
    """With more than three issues, a share of 5 cannot pay each other issue two amounts."""
    too_small = len(ideal) > 3 and min(ideal) < 10
    return unfunded_issue(ideal) or ("share_below_10" if too_small else None)
