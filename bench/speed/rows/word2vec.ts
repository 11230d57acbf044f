import { equal } from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { openTokenizing, tokenizingOptions } from "../../../src/data/text/tokenizing.js";
import { loadModel } from "../../../src/model/zip.js";
import { vectorsOfModel } from "../../../src/nlp/vector-files/model.js";
import { train } from "../../lathe.js";
import { publicConfig, publicData } from "../../public-data.js";
import { runPeer } from "../../python.js";
import { type Contender, type Row, THREADS } from "../contest.js";
import { writtenOnce } from "../scratch.js";

const WORK = "Word2Vec on 1.8 million words, 5 epochs";
const PEER = "gensim_word2vec.py";
/** How far Lathe's WordSim-353 correlation may lie under gensim's. */
const LARGEST_SHORTFALL = 0.03;
/** Those of word2vec.yaml. */
const GENSIM_SETTINGS = {
  sg: 1,
  vector_size: 100,
  window: 5,
  negative: 5,
  sample: 0.001,
  min_count: 5,
  epochs: 5,
  workers: THREADS,
};

interface Quality {
  readonly words: number;
  readonly spearman: number;
}

/** gensim gets the text already unpacked and cut into Lathe's tokens. */
const files = writtenOnce((folder) => {
  const { split } = openTokenizing(
    tokenizingOptions.parse({ tokenizer: "words", lowercase: true }),
  );
  const packed = readFileSync(publicData("text", "state_of_the_union.txt.gz"));
  const lines = gunzipSync(packed).toString().split("\n");
  const corpus = join(folder, "corpus.txt");
  writeFileSync(corpus, lines.map((line) => split(line).join(" ")).join("\n"));
  const pairs = publicData("text", "eval", "wordsim353.tsv");
  return { corpus, pairs, model: join(folder, "model.zip"), vectors: join(folder, "vectors.txt") };
});

/** By gensim's own scoring. Lathe gives the same vectors in every round. */
async function scoreLathe(): Promise<Quality> {
  const { model, vectors, pairs } = files();
  const learned = vectorsOfModel(await loadModel(model));
  const lines = learned.words.map((word, index) => `${word} ${learned.row(index).join(" ")}\n`);
  writeFileSync(vectors, `${lines.length} ${learned.size}\n${lines.join("")}`);
  return runPeer(PEER, { vectors, pairs });
}

/** Its threads race, so they differ from round to round. */
const gensimScores: number[] = [];
let latheQuality: Promise<Quality> | undefined;

const lathe: Contender = {
  name: "Lathe",
  job: WORK,
  unit: "samples/s",
  round(): number {
    const flags = ["--out", files().model, "--threads", String(THREADS)];
    const { timing } = train([publicConfig("word2vec.yaml"), ...flags]);
    const samples = timing.samplesPerSecond * timing.trainSeconds;
    return samples / (timing.loadSeconds + timing.trainSeconds);
  },
};

const gensim: Contender = {
  ...lathe,
  name: "gensim",
  async round(): Promise<number> {
    const { corpus, pairs } = files();
    const job = { corpus, pairs, settings: GENSIM_SETTINGS };
    const theirs = runPeer<Quality & { readonly seconds: number }>(PEER, job);
    latheQuality ??= scoreLathe();
    const ours = await latheQuality;
    console.error(
      `WordSim-353: Lathe ${ours.spearman.toFixed(3)}, gensim ${theirs.spearman.toFixed(3)}`,
    );
    equal(ours.words, theirs.words, "both must learn the same words");
    gensimScores.push(theirs.spearman);
    const usual = gensimScores.reduce((sum, score) => sum + score) / gensimScores.length;
    const holds = ours.spearman >= usual - LARGEST_SHORTFALL;
    console.error(
      `Against gensim's mean of ${usual.toFixed(3)}, that ${holds ? "holds" : "fails"}.`,
    );
    process.exitCode = holds ? 0 : 1;
    const lines = readFileSync(corpus, "utf8").trimEnd().split("\n").length;
    return (lines * GENSIM_SETTINGS.epochs) / theirs.seconds;
  },
};

export const WORD2VEC_ROW: Row = {
  name: "word2vec",
  work: WORK,
  lathe,
  comparisons: [{ against: gensim, atLeast: 1.5 }],
};
