import { Registry } from "../../support/registry.js";
import { addConstant } from "./add-constant.js";
import { append } from "./append.js";
import { bin } from "./bin.js";
import { clip } from "./clip.js";
import { combineColumns } from "./combine-columns.js";
import { concatenate } from "./concatenate.js";
import { copyWhere, replaceWhere } from "./conditional.js";
import { convert } from "./convert.js";
import { derive } from "./derive.js";
import { duplicateColumns } from "./duplicate-columns.js";
import { fromInteger } from "./from-integer.js";
import { fromOneHot } from "./from-one-hot.js";
import { groupRare } from "./group-rare.js";
import { hash } from "./hash.js";
import { impute } from "./impute.js";
import { keepColumns } from "./keep-columns.js";
import { log } from "./log.js";
import { mapValues } from "./map-values.js";
import { markMissing } from "./mark-missing.js";
import { math } from "./math.js";
import { mathFunction } from "./math-function.js";
import { oneHot } from "./one-hot.js";
import { pca } from "./pca.js";
import { removeColumns } from "./remove-columns.js";
import { renameColumns } from "./rename-columns.js";
import { reorderColumns } from "./reorder-columns.js";
import { replace } from "./replace.js";
import { lowerCase, removeWhitespace, trim, upperCase } from "./tidy-text.js";
import { addTime, formatTime, parseTime, timeParts } from "./times.js";
import { toInteger } from "./to-integer.js";
import type { Transform } from "./transform.js";
import { bagOfWords, hashWords, tfIdf } from "./word-features.js";

export const transforms = new Registry<Transform>("transform", [
  addConstant,
  addTime,
  append,
  bagOfWords,
  bin,
  clip,
  combineColumns,
  concatenate,
  convert,
  copyWhere,
  derive,
  duplicateColumns,
  formatTime,
  fromInteger,
  fromOneHot,
  groupRare,
  hash,
  hashWords,
  impute,
  keepColumns,
  log,
  lowerCase,
  mapValues,
  markMissing,
  math,
  mathFunction,
  oneHot,
  parseTime,
  pca,
  removeColumns,
  removeWhitespace,
  renameColumns,
  reorderColumns,
  replace,
  replaceWhere,
  tfIdf,
  timeParts,
  toInteger,
  trim,
  upperCase,
]);
