"""The Debug Adapter Protocol for Forge.

    editor <- stdio -> adapter.py <- loopback socket -> debuggee.py, in the process that runs the program

The program has a process of its own, so that it can own a terminal, and can be ended whatever it is doing.
"""
