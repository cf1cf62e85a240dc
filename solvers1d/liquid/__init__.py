"""The liquid jet pump."""
