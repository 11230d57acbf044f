// Mistakes that tools of this kind are known to make, and the tests that keep Lathe from them.
// Each entry is what must hold, and then its tests as `FILE: TITLE`, for test/FILE.test.ts.

export const pitfalls = {
  1: [
    "a comma may be the decimal mark, whatever the locale",
    "pitfalls/tables: 1. semicolons and decimal commas",
    "pitfalls/command: 1. the locale changes no result",
  ],
  2: [
    "quotes protect commas, quotes and line breaks",
    "pitfalls/tables: 2. a quoted cell",
    "data/readers: quoted text has no say in the separator",
  ],
  3: [
    "a row with too many or too few cells is never realigned",
    "pitfalls/tables: 3. ragged rows",
    "e2e/bad-input: bad input: %s",
  ],
  4: ["codes keep their leading zeros", "pitfalls/tables: 4. leading zeros"],
  5: ["ids beyond 2^53 keep every digit", "pitfalls/tables: 5. huge ids"],
  6: [
    "NA, NaN and null do not turn numbers into categories",
    "pitfalls/tables: 6. spellings of missing",
  ],
  7: [
    "None and NA are ordinary words among words",
    "pitfalls/tables: 7. words that look missing, even beside numbers that are",
  ],
  8: [
    "one word in a column of numbers is pointed out",
    "pitfalls/tables: 8. stray text among numbers",
  ],
  9: ["Windows-1252 is read, and UTF-8 is written", "pitfalls/tables: 9. encodings"],
  10: ["a new category is predicted, with a warning", "pitfalls/tables: 10. an unseen category"],
  11: [
    "the model decides a column's type, and not the later file",
    "pitfalls/tables: 11. categories that look like numbers",
  ],
  12: [
    "one rule covers case and stray spaces",
    "pitfalls/tables: 12. case and spaces",
    "pitfalls/tables: 12. train, evaluate and predict agree on case and spaces",
  ],
  13: [
    "any two labels come back as they were spelt",
    "workflows/train: %s and %s keep their spelling, and the last is positive",
  ],
  14: [
    "neither order nor frequency picks the positive class",
    "workflows/train: %s and %s keep their spelling, and the last is positive",
    "pitfalls/tables: %s as labels keep their spelling and are sorted",
  ],
  15: [
    "a target that never varies is refused",
    "pitfalls/tables: 15. one class",
    "e2e/bad-input: bad input: %s",
  ],
  16: [
    "rows without a target are counted, and never filled in",
    "pitfalls/tables: 16. missing targets",
  ],
  17: [
    "scaling survives extreme magnitudes",
    "pitfalls/tables: 17. tiny and huge numbers train as ordinary ones do",
    "data/pipeline: tiny and huge numbers both reach mean 0 and deviation 1",
  ],
  18: ["predictions and errors are in the target's units", "pitfalls/tables: 18. a scaled target"],
  19: [
    "held-out rows teach the pipeline nothing",
    "pitfalls/tables: 19. held-out rows give no statistic and no category",
    "data/pipeline: nothing is learnt from held-out rows",
  ],
  20: ["a sorted file still splits by class", "pitfalls/tables: 20. a file sorted by class"],
  21: [
    "a split can respect groups and dates",
    "data/split: a split by group puts no patient on two sides, and follows the seed",
    "data/split: a split by time holds out only later dates, and never parts one",
  ],
  22: [
    "batch normalization survives a batch of one row",
    "pitfalls/tables: 22. a last batch of one row under batch normalization",
  ],
  23: [
    "the best epoch is saved even if training runs to its end",
    "training/train: keeps the best epoch although patience never ran out",
    "workflows/train: early stopping keeps the best epoch's weights although patience never runs out",
  ],
  24: [
    "divergence stops the run, is explained and saves nothing",
    "e2e/bad-input: a loss that stops being finite exits with 3",
    "model/zip: is not replaced by weights that are not finite",
  ],
  25: [
    "threads do not loosen a seed's hold",
    "pitfalls/models: 25. a seed fixes the weights on four threads",
    "workflows/embeddings: the same seed gives the same vectors on four threads, and another seed others",
  ],
  26: [
    "a resumed run equals an unbroken one",
    "workflows/resume: 3 epochs and then 3 more are 6 epochs",
  ],
  27: [
    "a config reads exponents, and refuses misspelt keys",
    "pitfalls/models: 27. a learning rate of 5e-3 is a number",
    "workflows/train: %j is refused at its place",
  ],
  28: [
    "AUC is exact for tied and for tiny scores",
    "metrics/classification: counts a tie as half, in any row order",
    "metrics/classification: tells tiny scores apart",
  ],
  29: [
    "macro F1 averages the classes' F1, and says so",
    "metrics/classification: macro F1 is the mean of each class's F1",
    "e2e/main-job: the report goes to standard output and progress to standard error",
  ],
  30: [
    "metrics average rows, and not batches",
    "metrics/classification: a short last batch weighs by its rows",
    "training/train: the validation loss is a mean over rows, with dropout off",
  ],
  31: [
    "a missed limit fails the command, after the report",
    "pitfalls/command: 31. an accuracy of 0.82 is printed, and fails a limit of 0.9",
  ],
  32: [
    "a file to predict may lack the target, but no input",
    "pitfalls/models: 32. predict needs every input, and no target",
  ],
  33: [
    "other rows have no say in a prediction",
    "pitfalls/models: 33. a row alone gets the bits that it gets among 1,000 others",
  ],
  34: [
    "predict streams a file of any length",
    "pitfalls/command: 34. ten million rows keep their ids and their order, in steady memory",
  ],
  35: [
    "series come from shuffled rows of one step each",
    "workflows/sequences: pitfall 35: rows in any order make series, and no window spans two",
  ],
  36: [
    "a short series is untouched by its batch's padding",
    "workflows/sequences: pitfalls 36 and 37: padding shows in no statistic, layer or prediction",
    "nn/padding: padding counts in no loss, gradient or statistic",
  ],
  37: [
    "lengths are carried through convolution and pooling",
    "nn/padding: padding of 99 changes nothing after a convolution, pooling and an LSTM",
  ],
  38: [
    "photographs are stood upright first",
    "data/images/pictures: turns a JPEG as its EXIF says, before fitting it",
    "pitfalls/images: 38. a JPEG with an orientation trains and predicts as its upright copy does",
  ],
  39: ["CMYK keeps its colours", "pitfalls/images: 39. a red CMYK JPEG among RGB files is red"],
  40: [
    "what lies under transparency is not seen",
    "data/images/pictures: lays alpha over white, whatever colour is under it",
  ],
  41: [
    "16-bit grey is scaled, and not clipped",
    "pitfalls/images: 41. 16-bit grey among RGB files keeps its brightness in three channels",
  ],
  42: [
    "dot files are neither classes nor pictures",
    "workflows/images: a folder needs no config, and hidden files are no classes",
  ],
  43: [
    "broken pictures are found early, and content decides the format",
    "workflows/images: every corrupt file is named before training, and a misnamed one is read",
  ],
  44: [
    "class folders are matched by their names",
    "workflows/images: evaluate matches classes by name, and refuses one that the model lacks",
    "data/images/pictures: labels by the first folder, in order of name, and counts what it passes over",
  ],
  45: [
    "text without a known word gives zeros and a warning",
    "workflows/embeddings: a document with no known word gets a zero vector and a warning",
    "workflows/embeddings: a text with no known word gets a row of zeros and a warning",
    "nlp/vector-queries: an unknown word is said to be so, beside near ones",
  ],
  46: [
    "inferring a vector leaves no trace on the next",
    "workflows/embeddings: a text gets the same vector each time",
  ],
  47: [
    "a vector file's words may hold spaces",
    "nlp/vector-files: a word may hold spaces and numbers, after %j",
    "nlp/vector-files: keeps a word with a space apart from the others",
  ],
  48: [
    "a badly encoded word harms no other",
    "nlp/vector-files: a word with broken bytes costs no other word its vector",
  ],
  49: [
    "Flatten keeps Keras's order of channels",
    "interop/keras: %s gives Keras's outputs",
    "interop/keras: %s is among the models compared with Keras 2 and 3",
  ],
  50: [
    "hard_sigmoid and GRU follow the Keras that saved them",
    "interop/keras: hard_sigmoid at 1.5 in %s is %d",
    "interop/keras: %s gives Keras's outputs",
    "interop/keras: %s is among the models compared with Keras 2 and 3",
  ],
  51: [
    "uneven padding goes to the end that the source chose",
    "interop/keras: same padding puts the odd cell last",
    "interop/onnx/reading: %s puts the odd cell of padding at its own end",
  ],
  52: [
    "inner models are imported, and no layer is skipped",
    "interop/keras: %s gives Keras's outputs",
    "interop/keras: %s is among the models compared with Keras 2 and 3",
    "interop/keras: %s lists them all",
  ],
  53: [
    "the zip is all that predict needs, and leaks nothing",
    "pitfalls/models: 53. the zip alone predicts, once its project is deleted",
  ],
  54: [
    "older zips work, and newer ones are refused",
    "compatibility/releases: its %s model predicts as it did",
    "compatibility/newer-formats: a model zip",
  ],
  55: [
    "a save is whole or absent",
    "model/zip: is refused as damaged when cut at any length",
    "e2e/bad-input: bad input: %s",
    "faults/kill: a kill at any change to a file leaves the old zip or the new, and resumes to the same bytes",
  ],
};
