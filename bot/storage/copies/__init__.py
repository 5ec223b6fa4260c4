"""Making backups, and putting one in the database's place."""
