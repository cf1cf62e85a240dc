"""The gas jet pump."""
