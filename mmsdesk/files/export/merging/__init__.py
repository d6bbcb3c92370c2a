"""Put new sheets into a workbook that another program has written, and leave the rest of it as it is."""
