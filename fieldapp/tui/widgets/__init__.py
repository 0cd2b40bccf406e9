"""The parts that screens are built from. Users' text reaches them as plain text, never as markup."""
