"""One file a screen. They are built from the method's profile and never name a method."""
