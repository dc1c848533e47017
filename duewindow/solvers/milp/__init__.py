"""The paper's formulations G, BG and IT, solved by CBC in a process of its own."""
