"""Tables as people write them. `reader/` lists every reading that fits, and there must be exactly one."""
