"""The Services page: regular services, their pattern, and the next questions."""
