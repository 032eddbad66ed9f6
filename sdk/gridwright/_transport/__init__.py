"""The channel, retries and the private server."""
