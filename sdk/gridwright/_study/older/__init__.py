"""Turns the sheets of an earlier EPM version into those of today, before the reader sees them."""
