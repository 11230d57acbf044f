// Joins models to the compiled parts of the engine.

import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileError } from "../../support/files.js";
import { IMAGE_ALIGNMENT } from "./image.js";
import { plannerOf } from "./sources.js";
import { Toolchain } from "./toolchain.js";
import { type Needs, unitsFor } from "./units.js";

const IS_APPLE = process.platform === "darwin";

export interface RunnerModel extends Needs {
  readonly name: string;
  readonly image: Uint8Array;
}

/** Every byte is escaped, so that a name can be nothing but a name. */
function literal(text: string): string {
  const escapes = [...Buffer.from(text)].map((byte) => `\\${byte.toString(8).padStart(3, "0")}`);
  return `"${escapes.join("")}"`;
}

/** The assembler takes in weights far sooner than the compiler would parse them. */
function embedding(index: number): string {
  const label = `lathe_image_${index}`;
  const section = IS_APPLE ? "__TEXT,__const" : ".rodata";
  const lines = [
    `.pushsection ${section}`,
    `.balign ${IMAGE_ALIGNMENT}`,
    `${label}: .incbin "${index}.bin"`,
    ".popsection",
  ];
  return `asm(R"(${lines.join("\n")})");
extern const std::byte ${label}[] asm("${label}") __attribute__((visibility("hidden")));`;
}

/** What native/runner/embedded.h declares. */
function generatedSource(models: readonly RunnerModel[], kernels: readonly string[]): string {
  const kernelRows = kernels.map((name) => `{"${name}", &${plannerOf(name)}}`);
  const modelRows = models.map(({ name }, index) => `{${literal(name)}, lathe_image_${index}}`);
  return `#include "runner/embedded.h"
${models.map((_, index) => embedding(index)).join("\n")}
namespace lathe {
${kernels.map((name) => `std::unique_ptr<Step> ${plannerOf(name)}(KernelCall&);`).join("\n")}
namespace runner {
constexpr EmbeddedKernel kKernels[] = {${kernelRows.join(", ")}};
constexpr EmbeddedModel kModels[] = {${modelRows.join(", ")}};
std::span<const EmbeddedKernel> embedded_kernels() { return kKernels; }
std::span<const EmbeddedModel> embedded_models() { return kModels; }
}
}
`;
}

function linkFlags(library: string | undefined): string[] {
  if (IS_APPLE) {
    const shared = ["-dynamiclib", "-install_name", `@rpath/${library}`];
    return ["-Wl,-dead_strip,-x", ...(library === undefined ? [] : shared)];
  }
  const shared = ["-shared", "-Wl,--no-undefined", "-Wl,--version-script=exports"];
  return ["-Wl,--gc-sections", "-s", "-pthread", ...(library === undefined ? [] : shared)];
}

/** The bytes of an executable or, given its file's name, of a shared library. */
export async function linkRunner(
  models: readonly RunnerModel[],
  library: string | undefined,
): Promise<Buffer> {
  const toolchain = await Toolchain.find();
  const kernels = [...new Set(models.flatMap((model) => model.kernels))];
  const needs = { kernels, hasFloat64: models.some(({ hasFloat64 }) => hasFloat64) };
  const entry = library === undefined ? "runner/main.cpp" : "runner/library.cpp";
  const objects = await toolchain.objectsOf(unitsFor(needs, entry));
  const folder = await mkdtemp(join(tmpdir(), "lathe-runner-")).catch((error: unknown) => {
    throw fileError(error, tmpdir(), "write");
  });
  try {
    for (const [index, { image }] of models.entries()) {
      await writeFile(join(folder, `${index}.bin`), image);
    }
    await writeFile(join(folder, "models.cpp"), generatedSource(models, kernels));
    await writeFile(join(folder, "exports"), "{ global: lathe_*; local: *; };\n");
    await toolchain.call(["models.cpp", ...objects, ...linkFlags(library), "-o", "runner"], folder);
    return await readFile(join(folder, "runner"));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
