"""Writes a study that has been read as a folder of today's format."""
