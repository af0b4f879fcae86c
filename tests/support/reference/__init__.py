"""A second, deliberately naive reading of docs/calculation-rules.md, and made-up cases to try it on.

It walks day by day, computes in fractions and imports nothing from the product. Tariffs and rows are plain
dictionaries with the keys of the input files. Keep it slow and obvious, and change it only when the rules change.
"""
