"""The study kinds."""
