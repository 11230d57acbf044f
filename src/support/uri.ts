/** Whether a path names its file system, as `hdfs://…`, `s3a://…` and `file:/…` do. */
export function isUri(path: string): boolean {
  return /^(file:\/|[a-z][a-z\d+.-]+:\/\/)/i.test(path);
}
