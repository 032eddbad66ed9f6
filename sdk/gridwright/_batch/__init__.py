"""Variants of a study, and solving many at once. `gridwright.batch` is the public face of this package."""
