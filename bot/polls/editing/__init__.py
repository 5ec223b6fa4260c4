"""Changing a stored poll: what is refused, what is asked about, and what is pointed out."""
