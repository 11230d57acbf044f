// What /metrics tells Prometheus.

import { Counter, exponentialBuckets, Gauge, Histogram, Registry } from "prom-client";
import type { Warning } from "../support/errors.js";
import type { ModelDescription } from "./inference/served-model.js";

const SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10];

interface Gauges {
  queueLength(): number;
  model(): ModelDescription;
}

export class ServerMetrics {
  readonly registry = new Registry();
  readonly #registers = [this.registry];
  /** By route and status, since the last scrape. A labelled counter is too slow for each request. */
  readonly #answered = new Map<string, Map<number, number>>();

  readonly #requests: Counter = new Counter({
    name: "lathe_requests_total",
    help: "Requests answered.",
    labelNames: ["route", "status"],
    registers: this.#registers,
    collect: () => this.#countAnswered(),
  });

  readonly #durations = new Histogram({
    name: "lathe_prediction_seconds",
    help: "Time from the arrival of a request for predictions to its answer.",
    buckets: SECONDS,
    registers: this.#registers,
  });

  readonly #batches = new Histogram({
    name: "lathe_batch_rows",
    help: "Predictions made in each run of the model.",
    buckets: exponentialBuckets(1, 4, 7),
    registers: this.#registers,
  });

  readonly #warnings = new Counter({
    name: "lathe_warnings_total",
    help: "Warnings about the data, such as unseen categories, counted once for each run.",
    labelNames: ["code"],
    registers: this.#registers,
  });

  readonly #reloads = new Counter({
    name: "lathe_reloads_total",
    help: "Attempts to load the model again.",
    labelNames: ["outcome"],
    registers: this.#registers,
  });

  constructor(gauges: Gauges) {
    const registers = this.#registers;
    new Gauge({
      name: "lathe_queue_length",
      help: "Requests that wait for the model.",
      registers,
      collect(): void {
        this.set(gauges.queueLength());
      },
    });
    new Gauge({
      name: "lathe_model_info",
      help: "The model in use.",
      labelNames: ["task", "weights_sha256"],
      registers,
      collect(): void {
        const { task, weightsSha256 } = gauges.model();
        this.reset();
        this.labels(task, weightsSha256).set(1);
      },
    });
    new Gauge({
      name: "process_resident_memory_bytes",
      help: "The memory that the server holds.",
      registers,
      collect(): void {
        this.set(process.memoryUsage.rss());
      },
    });
  }

  countRequest(route: string, status: number): void {
    const byStatus = this.#answered.get(route) ?? new Map<number, number>();
    this.#answered.set(route, byStatus.set(status, (byStatus.get(status) ?? 0) + 1));
  }

  timePrediction(seconds: number): void {
    this.#durations.observe(seconds);
  }

  countBatch(rows: number, warnings: readonly Warning[]): void {
    this.#batches.observe(rows);
    for (const { code } of warnings) {
      this.#warnings.inc({ code });
    }
  }

  countReload(outcome: "loaded" | "failed"): void {
    this.#reloads.inc({ outcome });
  }

  #countAnswered(): void {
    for (const [route, byStatus] of this.#answered) {
      for (const [status, count] of byStatus) {
        this.#requests.inc({ route, status }, count);
      }
    }
    this.#answered.clear();
  }
}
