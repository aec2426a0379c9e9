"""The continuous families in high precision, from their textbook formulas."""
