"""The pressure-wave compressor."""
