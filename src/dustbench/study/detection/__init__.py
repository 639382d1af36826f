"""Are the changes that are found the right ones? On labelled real series, and simulated."""
