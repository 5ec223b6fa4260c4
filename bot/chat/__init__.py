"""The only code that imports telegram: intake, routing and delivery."""
