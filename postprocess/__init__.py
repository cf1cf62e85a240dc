"""Read fields, compare, plot and report."""
