"""Results for people: summaries, explanations, EPM's files and the report."""
