"""Reading and writing files.

Reading has four steps: `source` unpacks and decodes the bytes, `formats` parses them into rows,
`layouts` decides what the rows mean, and `cells` gives the columns their types. `reading` drives
these steps for tables and baskets, and `graphs` for graphs.
"""
