"""Snakemake profiles."""
