"""Results for people: CSV tables, EPM's files and the report."""
