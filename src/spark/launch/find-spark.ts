import { spawnSync } from "node:child_process";
import { existsSync, realpathSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { UserError } from "../../support/errors.js";

const PRINT_PYSPARK_FOLDER =
  "import importlib.util as u; print(u.find_spec('pyspark').submodule_search_locations[0])";

export interface SparkInstallation {
  readonly submit: string;
  /** What spark-submit needs beyond the user's own environment. */
  readonly environment: Readonly<Record<string, string>>;
}

/** Looks in SPARK_HOME, on the PATH, and then among Python's packages. */
export function findSpark(): SparkInstallation | undefined {
  const { SPARK_HOME, PYSPARK_PYTHON } = process.env;
  if (SPARK_HOME) {
    const submit = join(SPARK_HOME, "bin", "spark-submit");
    return existsSync(submit) ? { submit, environment: {} } : undefined;
  }
  const submit = onPath("spark-submit");
  if (submit !== undefined) {
    return { submit, environment: pythonBeside(submit) };
  }
  const python = PYSPARK_PYTHON || "python3";
  // Isolated from the working directory, whose files must not be imported.
  const found = spawnSync(python, ["-c", PRINT_PYSPARK_FOLDER], { encoding: "utf8", cwd: "/" });
  if (found.status !== 0) {
    return undefined;
  }
  const home = found.stdout.trim();
  return { submit: join(home, "bin", "spark-submit"), environment: { SPARK_HOME: home } };
}

export function findJava(): string | undefined {
  const { JAVA_HOME } = process.env;
  return JAVA_HOME ? [join(JAVA_HOME, "bin", "java")].find(existsSync) : onPath("java");
}

export function requireSpark(): SparkInstallation {
  const spark = findSpark();
  if (spark === undefined) {
    const { SPARK_HOME } = process.env;
    throw new UserError({
      code: "spark-not-found",
      message: SPARK_HOME
        ? `SPARK_HOME is ${SPARK_HOME}, which has no bin/spark-submit`
        : "--spark needs Apache Spark, and spark-submit was not found",
      hint: "Run `pip install pyspark`, or set SPARK_HOME to the folder of an installed Spark.",
    });
  }
  if (findJava() === undefined) {
    throw new UserError({
      code: "java-not-found",
      message: "Spark needs Java, which was not found",
      hint: "Install Java 17 or 21, as with `sudo apt install default-jre-headless`, or set JAVA_HOME.",
    });
  }
  return spark;
}

function onPath(program: string): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter).filter((folder) => folder !== "");
  return folders.map((folder) => join(folder, program)).find(existsSync);
}

/** pip's spark-submit finds Spark only through the Python that it was installed with. */
function pythonBeside(submit: string): Record<string, string> {
  const python = join(dirname(realpathSync(submit)), "python3");
  const isChosen = process.env.PYSPARK_DRIVER_PYTHON || process.env.PYSPARK_PYTHON;
  return !isChosen && existsSync(python) ? { PYSPARK_DRIVER_PYTHON: python } : {};
}
