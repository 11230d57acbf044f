// Starting Spark is slow, so all its tests share one cluster.

import { describe } from "vitest";
import { averagingTests } from "./spark/averaging.js";
import { useSpark } from "./spark/fixture.js";
import { lifecycleTests } from "./spark/lifecycle.js";
import { operationTests } from "./spark/operations.js";
import { predictTests } from "./spark/predict.js";
import { scoringTests } from "./spark/scoring.js";
import { sharingTests } from "./spark/sharing.js";
import { shuffleTests } from "./spark/shuffle.js";
import { trainingDataTests } from "./spark/training-data.js";
import { transformTests } from "./spark/transform.js";

const spark = useSpark();

describe("transform", () => transformTests(spark));
describe("operations", () => operationTests(spark));
describe("analyze and evaluate", () => scoringTests(spark));
describe("steps across rows, and searches", () => shuffleTests(spark));
describe("the command", () => lifecycleTests(spark));
describe("training data", () => trainingDataTests(spark));
describe("gradient sharing", () => sharingTests(spark));
describe("parameter averaging", () => averagingTests(spark));
describe("predict", () => predictTests(spark));
