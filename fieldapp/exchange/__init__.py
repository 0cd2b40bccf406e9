"""Tables in; CSV and AGS4 out."""
