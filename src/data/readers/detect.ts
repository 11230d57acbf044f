// Tells a format from the first bytes, for standard input and for names without a known ending.

const ZIP_MARK = "PK\x03\x04";
const LEGACY_OFFICE_MARK = "\xd0\xcf\x11\xe0";
const JSON_START = /^(\{\s*("|\}|$)|\[\s*([[{\]]|$))/;
const XML_START = /^<(\?xml|!--|!DOCTYPE|[\w:.-]+(\s[^<>]*)?>\s*(<|$))/;
const SPARSE_LINE = /^(#.*[\r\n]+)*[-+.\d,]+( qid:\d+)?( +\d+:[-+.\de]+){2}/i;

/** Undefined for anything else, which is most likely CSV. */
export function formatFromContent(head: Buffer): string | undefined {
  const bytes = head.toString("latin1");
  if (bytes.startsWith(ZIP_MARK) || bytes.startsWith(LEGACY_OFFICE_MARK)) {
    return "xlsx";
  }
  // What follows the mark is binary, which tells it from a column named PAR1.
  if (bytes.startsWith("PAR1") && bytes.charCodeAt(4) > 0x0d && bytes.charCodeAt(4) < 0x20) {
    return "parquet";
  }
  // Without its zeros and marks, UTF-16 starts like any other text.
  const text = bytes.replaceAll("\0", "").replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*/, "");
  if (JSON_START.test(text)) {
    return isJsonLines(text) ? "jsonl" : "json";
  }
  if (XML_START.test(text)) {
    return "xml";
  }
  if (/^(---\s*[\r\n]|- [^\r\n,;]+:\s)/.test(text)) {
    return "yaml";
  }
  return SPARSE_LINE.test(text) ? "svmlight" : undefined;
}

/** One line alone may be a document with rows inside it. Two are records. */
function isJsonLines(text: string): boolean {
  const [, first, next] = /^(\{[^\r\n]*\})[ \t]*[\r\n]+(.?)/.exec(text) ?? [];
  return first !== undefined && (next === "{" || !/[[{]/.test(first.slice(1)));
}
