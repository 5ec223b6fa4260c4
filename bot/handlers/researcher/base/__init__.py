"""What every command is made of: its row of the table, its arguments and its pages."""
