"""The screens about all the tests."""
