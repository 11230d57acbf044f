"""Prints the test cases of a JUnit file as junitparser reads them."""

import json
import sys

from junitparser import JUnitXml

cases = [
    {"name": case.name, "passed": case.is_passed, "output": case.system_out}
    for suite in JUnitXml.fromfile(sys.argv[1])
    for case in suite
]
print(json.dumps(cases))
