"""HiGHS, SCIP and CP-SAT behind one interface. Nothing here knows of power systems."""
