"""How a poll is going, and what it found."""
