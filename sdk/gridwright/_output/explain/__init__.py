"""Plain sentences on why a plan is as it is. They come from a saved result alone."""
