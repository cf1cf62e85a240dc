"""Comparisons with measurements and with CFD. `make validate` runs them and writes docs/validation.md."""
