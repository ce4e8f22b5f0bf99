"""The parts that the pages are made of, one a module."""
