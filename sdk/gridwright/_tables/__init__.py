"""A result's tables as rows and as files in a folder. `Result` uses this, so it does not import `Result`."""
