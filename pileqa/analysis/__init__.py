"""The engineering: pure functions and frozen dataclasses."""
