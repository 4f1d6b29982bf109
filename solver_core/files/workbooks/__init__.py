"""From a workbook's bytes to the text of its cells. python-calamine reads them, and the rest makes that safe."""
