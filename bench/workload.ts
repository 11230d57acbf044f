/** One job, done by Lathe and by a peer. Each call runs it once and gives a figure. */
export interface Contest {
  lathe(): number;
  peer(): number;
  /** Asked after the rounds, when the peer has told its version. */
  peerName(): string;
}

export interface Workload {
  /** Selects the workload on the command line. */
  readonly name: string;
  readonly description: string;
  readonly unit: string;
  readonly better: "higher" | "lower";
  /** Writes whatever the rounds need into an empty folder. Not timed. */
  prepare(folder: string): Contest;
}
