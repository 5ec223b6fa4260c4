"""What the database holds, with a module for each kind of record."""
