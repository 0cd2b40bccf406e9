"""What a method, a measured interval and a verdict are."""
