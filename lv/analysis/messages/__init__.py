"""The results of analysis, as sentences for the user."""
