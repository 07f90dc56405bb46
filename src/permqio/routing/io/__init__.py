"""Files in and out. All guessing about an input ends here."""
