"""Durable jobs: their storage, the queue, workers and the solver process."""
