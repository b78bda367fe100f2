"""The tables that people bring. Standard library only, apart from `workbook`."""
