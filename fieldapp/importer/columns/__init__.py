"""From cells to what each column means."""
