import { familySync } from "detect-libc";

/** Names the machines that can load one another's engine, such as `linux-x64-glibc`. */
export function platformName(): string {
  const libc = process.platform === "linux" ? familySync() : null;
  return [process.platform, process.arch, libc].filter((part) => part !== null).join("-");
}
