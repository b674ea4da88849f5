"""How much one import may hold. Each limit is checked before the work that it bounds."""

MEGABYTE = 1_000_000

FILE_BYTES = 50 * MEGABYTE
UNPACKED_BYTES = 200 * MEGABYTE
ROWS = 100_000
SHEET_ROWS = ROWS + 1  # filled rows of one sheet, with the header
CELLS = 3_000_000  # filled cells of one file
MARKS = 15_000_000  # XML tags or separators of one file, which cost time even where cells are empty
SHEETS = 500
COLUMNS = 16_384  # as in Excel
LINES = 1_048_576  # as in Excel
CELL_CHARACTERS = 32_767  # as in Excel
COUNT = 10_000  # identical coils on one row
COILS = 100_000  # after `count` is applied
