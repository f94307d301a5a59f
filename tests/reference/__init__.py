"""The programs that make the reference solutions in tests/data. They use NumPy, and nothing of vlaskew."""
