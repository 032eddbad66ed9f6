"""Turns the Pyomo model into sparse matrices, a block at a time."""
