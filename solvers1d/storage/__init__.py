"""The underground gas storage."""
