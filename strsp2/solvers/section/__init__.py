"""The paper's engine: one section as one machine. An algorithm a module."""
