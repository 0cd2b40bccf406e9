"""The screens of one test, built from its profile without naming a method."""
