"""The Gridwright service: the planning model, its solvers, the job queue and the gRPC API."""
