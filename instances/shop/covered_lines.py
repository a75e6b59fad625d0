"""Prints a row for each test and each line that it ran, from the file .coverage. It serves any project."""

import csv
import sys

from coverage import CoverageData

data = CoverageData()
data.read()
if not any(data.measured_contexts()):
    sys.exit(".coverage has no names of tests; run pytest with --cov-context=test, and set COVERAGE_CORE=ctrace")
out = csv.writer(sys.stdout, lineterminator="\n")
out.writerow(["test", "file", "line"])
for file in sorted(data.measured_files()):
    for line, contexts in sorted(data.contexts_by_lineno(file).items()):
        # A context is a test and its phase, such as "test_a|run". Code that runs on import has an empty one.
        tests = {context.rpartition("|")[0] for context in contexts if context}
        out.writerows([test, file, line] for test in sorted(tests))
