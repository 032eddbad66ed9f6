"""The gRPC service: handlers, authentication, limits and metrics."""
