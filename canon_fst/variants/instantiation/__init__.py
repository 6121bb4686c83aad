"""`headwords` finds the word for which a dictionary quotes a text, and `quotations` has the tables."""
