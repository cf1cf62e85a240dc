"""The studies that `jetproof new` prints, and more."""
