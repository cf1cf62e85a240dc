"""Physics in plain SI. No files, units or plots."""
