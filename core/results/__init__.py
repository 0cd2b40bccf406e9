"""From a session to what every output shows."""
