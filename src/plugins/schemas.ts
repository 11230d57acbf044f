// The part of zod that plugins get. Handing over all of it would put all of it in the command's bundle.

export {
  array,
  boolean,
  enum,
  int,
  literal,
  number,
  object,
  record,
  strictObject,
  string,
  tuple,
  union,
} from "zod";
