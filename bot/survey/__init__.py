"""The conversation with a participant. Nothing here does I/O."""
