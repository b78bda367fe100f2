"""The languages' own functions and constants, as far as models use them."""
