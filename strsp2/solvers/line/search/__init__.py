"""The sweep through the day. docs/algorithms.md says why each of its rules is safe."""
