"""The engines, and what they share: the clock, the compiler and threads."""
