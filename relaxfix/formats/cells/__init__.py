"""Cells as people save them: workbooks and CSV files, read as sheets and tables."""
