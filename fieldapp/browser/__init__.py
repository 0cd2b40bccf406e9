"""The app in the tablet's own browser, which passes finger taps where a terminal may not."""
