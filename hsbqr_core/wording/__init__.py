"""Every sentence, label and display table. Editing one leaves cached results valid."""
