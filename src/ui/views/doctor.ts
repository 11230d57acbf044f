import type { DoctorResult } from "../../workflows/doctor.js";
import { formatBytes, formatCount } from "../format.js";
import { type Block, type Report, text, toned } from "../report.js";

export function view(result: DoctorResult): Report {
  const tools = result.buildTools.map(({ name, version }) => {
    return [name, version ?? toned("warning", "not installed")] as const;
  });
  return [
    { title: "Machine", blocks: [machineFacts(result)] },
    { title: "Engine", blocks: [engineBlock(result)] },
    { title: "Build tools", blocks: [{ kind: "facts", facts: tools }] },
    { title: "For --spark", blocks: [sparkFacts(result)] },
  ];
}

function sparkFacts({ spark }: DoctorResult): Block {
  return {
    kind: "facts",
    facts: [
      ["spark-submit", spark.submit ?? "not found; `pip install pyspark` gives it"],
      ["Java", spark.java ?? "not found"],
      ...(spark.runtime === null ? [] : [["runtime written", spark.runtime] as const]),
    ],
  };
}

function machineFacts({ version, machine }: DoctorResult): Block {
  return {
    kind: "facts",
    facts: [
      ["Lathe", version],
      ["Node", machine.node],
      ["system", `${machine.platform} ${machine.architecture}`],
      ["processor", machine.processor ?? "unknown"],
      ["cores", formatCount(machine.cores)],
      ["memory", formatBytes(machine.memoryBytes)],
    ],
  };
}

function engineBlock({ engine, problem }: DoctorResult): Block {
  if (engine === null) {
    return text(toned("bad", problem.message), problem.hint);
  }
  return {
    kind: "facts",
    facts: [
      ["status", toned("good", "ready")],
      ["instruction set", engine.isa],
      ["available", engine.availableIsas.join(", ")],
      ["threads", formatCount(engine.defaultThreads)],
      ["built with", engine.compiler],
    ],
  };
}
