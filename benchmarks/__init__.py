"""Speed, memory and robustness. `make bench` runs them and writes docs/performance.md."""
