"""The continuous families, against base R, actuar and high precision."""
