"""Moves keyed bytes through Spark. All that reads them runs in Node."""
