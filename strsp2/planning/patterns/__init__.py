"""The pattern of regular services, why there is none, and what else could run."""
