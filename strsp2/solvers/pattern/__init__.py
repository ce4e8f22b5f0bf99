"""The search for the best pattern of regular services. docs/services.md says why it is safe."""
