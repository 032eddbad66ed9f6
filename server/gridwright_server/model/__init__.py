"""The planning model in Pyomo, one file a topic. It knows nothing of solvers or of the service."""
