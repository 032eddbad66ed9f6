"""From the Pyomo model to a solution: matrices, solvers and decomposition. It knows nothing of jobs."""
