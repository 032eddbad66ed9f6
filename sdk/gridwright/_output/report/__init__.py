"""The HTML report. `gridwright.output` is the public face of this package."""
