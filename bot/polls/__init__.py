"""Polls as researchers define them: files, stories, validation and links."""
