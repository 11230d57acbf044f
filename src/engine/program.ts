import type { DType, TypedArray } from "./dtype.js";

/** A number, or `factor` times the values of some of the Program's symbols, given by index. */
export type Size = number | { readonly factor: number; readonly symbols: readonly number[] };

/** A strided window on a buffer. The offset and strides count elements. */
export interface Operand {
  readonly buffer: number;
  readonly dtype: DType;
  /** Where the planned memory starts. The offset is added to it. */
  readonly base: number;
  readonly offset: Size;
  readonly shape: readonly Size[];
  readonly strides: readonly Size[];
}

export type KernelAttributes = Readonly<
  Record<string, number | string | readonly number[] | readonly string[]>
>;

/** One call of a kernel. native/kernels/catalogue.h lists the kernels and their operands. */
export interface Instruction {
  readonly kernel: string;
  /** Names the instruction in errors: the op, and the layer if there is one. */
  readonly label: string;
  readonly inputs: readonly Operand[];
  readonly outputs: readonly Operand[];
  readonly attributes: KernelAttributes;
  /** The branches or the loop of a control-flow kernel. */
  readonly blocks?: readonly (readonly Instruction[])[];
}

export interface BufferDeclaration {
  /** Inputs, outputs and variables have a name, by which the caller reaches or supplies them. */
  readonly name?: string;
  readonly bytes: number;
  /** Memory that the Program brings along: its constants. */
  readonly data?: TypedArray;
}

/** Everything the engine needs to run a graph. */
export interface Program {
  /** The sizes that may change between runs, each with the largest value that memory allows. */
  readonly symbols: readonly { readonly name: string; readonly limit: number }[];
  readonly buffers: readonly BufferDeclaration[];
  readonly entries: ReadonlyMap<string, readonly Instruction[]>;
}
