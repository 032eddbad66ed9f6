"""Representative days from a year of hours. `gridwright.reduction` is the public face of this package."""
