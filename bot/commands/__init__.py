"""The commands of `budgetpoll`, a module for each group."""
