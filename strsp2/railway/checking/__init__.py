"""The checker, which states the rules again on its own."""
