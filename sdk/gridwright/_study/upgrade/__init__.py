"""Folders of earlier EPM versions and of its branches. Nothing after the reader knows of either."""
