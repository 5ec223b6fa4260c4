"""The screens that lead to the commands: the list of polls, a poll's screen, and /help."""
