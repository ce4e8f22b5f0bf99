"""How trains run: their journeys, what they claim of the track, and where they are held."""
