"""Prints the types and values that pyarrow finds in a Parquet file, as JSON."""

import json
import sys

import pyarrow.parquet as pq

if __name__ == "__main__":
    table = pq.read_table(sys.argv[1])
    types = {field.name: str(field.type) for field in table.schema}
    print(json.dumps({"types": types, "columns": table.to_pydict()}, default=str))
