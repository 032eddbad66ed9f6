"""Several futures, one plan: their models joined into one, and its solution taken apart again."""
