"""The lists of a plan, as tables that the workbook and the page both show."""
