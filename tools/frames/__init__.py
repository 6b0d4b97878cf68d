"""Parts of benchmark_frames.py. Each measurement is made in a process of its own."""
