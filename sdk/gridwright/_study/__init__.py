"""Reads an EPM study folder into a dataset. `gridwright.study` is the public face of this package."""
