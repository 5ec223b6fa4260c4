"""What must hold for good, also across a restore: erasures, and the ledger of such facts."""
