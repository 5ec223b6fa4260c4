"""How many people a poll needs, found by simulating it: /plan and `budgetpoll plan`."""
