"""Read a task from a table."""
