"""One wall contour per design, and what is made from it."""
