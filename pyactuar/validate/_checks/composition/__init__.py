"""Laws built from other laws, and risk measures."""
