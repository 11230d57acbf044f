/** The command's bundle is a script, which cannot import: scripts/build-cli.ts replaces this. */
export function importUrl(url: string): Promise<Readonly<Record<string, unknown>>> {
  return import(url);
}
