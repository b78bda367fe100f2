"""What users take away: a Python script, figures and CSV."""
