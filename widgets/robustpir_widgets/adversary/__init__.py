"""The adversary: `guessing_game` deals the retrievals, `view_histogram` counts them, and the other files draw them."""
