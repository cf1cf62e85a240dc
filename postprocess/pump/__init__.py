"""Results, figures and report sections of both jet pumps."""
