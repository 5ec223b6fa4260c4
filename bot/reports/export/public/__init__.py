"""The public archive: a report that can be deposited.

`studies` cuts the data down to what is `listed` before any figure is made, so that no section can
print what is gone. The tables of sections and of columns then say which of those are written.
`rare` looks for people whom their own answers still single out, and `notices` has the words.
"""
