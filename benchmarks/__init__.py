"""Speed and memory, measured on real processes. Run `python -m benchmarks` on an otherwise idle machine."""
