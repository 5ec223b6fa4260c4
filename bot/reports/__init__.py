"""Tables, charts and exports."""
