"""Closed secant-pile walls round scoured bridge footings (He and Wang 2024)."""
