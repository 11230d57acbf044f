// The addon's Word2Vec and Doc2Vec. native/algorithms/embedding_model.h explains the fields.

export interface NativeEmbeddingSetup {
  readonly width: number;
  readonly window: number;
  readonly negative: number;
  readonly sample: number;
  readonly averages: boolean;
  readonly hasDocuments: boolean;
  readonly counts: Float64Array;
  readonly table: Float32Array;
}

/** Texts one after another. */
export interface TokenTexts {
  readonly tokens: Int32Array;
  /** Where each text starts, and then the number of tokens. */
  readonly offsets: Int32Array;
  /** The word that each token stands for. A negative one is passed over. */
  readonly wordOf: Int32Array;
}

export interface EmbeddingSchedule {
  readonly seed: number;
  readonly epochs: number;
  readonly learningRate: number;
}

export interface NativeEmbedding {
  /** Gives the number of rounds in an epoch. */
  prepare(texts: TokenTexts, schedule: EmbeddingSchedule): number;
  /** Runs one round for each element of `losses`. */
  train(firstRound: number, losses: Float32Array): Promise<void>;
  infer(texts: TokenTexts, schedule: EmbeddingSchedule, vectors: Float32Array): void;
}
