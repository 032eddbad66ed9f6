"""The Gridwright service: the planning model, its solvers, the job queue and the gRPC API.

Its one public module is `gridwright_server.export`. All else may change between releases.
"""
