"""The web side: the panels' entry, the webhook and the health check."""
