"""Closing and deleting polls."""
