// Prints "PASSED FAILED" for a JSON report of Vitest or GoogleTest.
// A skipped test counts as failed, and so does a report with no tests.
import { readFileSync } from "node:fs";

const report = JSON.parse(readFileSync(process.argv[2], "utf8"));

/** @returns {boolean[]} */
function vitestOutcomes() {
  const tests = report.testResults.flatMap((file) => file.assertionResults);
  return tests.map((test) => test.status === "passed");
}

/** @returns {boolean[]} */
function googleTestOutcomes() {
  const tests = report.testsuites.flatMap((suite) => suite.testsuite);
  return tests.map((test) => test.result === "COMPLETED" && test.failures === undefined);
}

const outcomes = "testResults" in report ? vitestOutcomes() : googleTestOutcomes();
const passed = outcomes.filter(Boolean).length;
const failed = outcomes.length === 0 ? 1 : outcomes.length - passed;
console.log(`${passed} ${failed}`);
