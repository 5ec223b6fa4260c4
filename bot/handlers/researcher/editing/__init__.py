"""Changing a poll."""
