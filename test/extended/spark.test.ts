// Starting Spark is slow, so all its tests share one cluster.

import { describe } from "vitest";
import { useSpark } from "./spark/fixture.js";
import { operationTests } from "./spark/operations.js";

const spark = useSpark();

describe("operations", () => operationTests(spark));
