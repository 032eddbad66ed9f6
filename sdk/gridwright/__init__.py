"""Least-cost power system planning: typed datasets, a study-folder reader, and a client for the service."""
