"""The scheme editor: `box` keeps the text, `reading` makes a table of it, and `verdict` says what the audit found."""
