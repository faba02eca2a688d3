discrepancies: []
