"""From a file, or from key=value words, to a valid poll."""
