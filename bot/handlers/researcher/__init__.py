"""What researchers can do.

`table` lists every command and every button of the console, and `runner` carries them out. The
commands themselves are in a folder for each task, and are built from what `base` has.
"""
