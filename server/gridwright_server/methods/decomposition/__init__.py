"""Benders decomposition: a master decides investment, and pieces of each year answer with cuts."""
