"""All SQL. Each function takes a connection that is inside the caller's transaction."""
