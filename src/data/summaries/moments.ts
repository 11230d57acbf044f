/** Lets one value take the same way as many. */
const single = new Float64Array(1);

export interface SavedMoments {
  readonly count: number;
  readonly least: number;
  readonly most: number;
  readonly origin: number;
  readonly sum: number;
  readonly unit: number;
  readonly squares: number;
}

/**
 * The count, range, mean and deviation of the values that are not NaN. Merged from partitions, a
 * mean or a deviation can differ by rounding.
 */
export class Moments {
  count = 0;
  least = Number.POSITIVE_INFINITY;
  most = Number.NEGATIVE_INFINITY;
  // Sums are relative to the first value, so that a large offset costs no digits.
  #origin = 0;
  #sum = 0;
  // The squared distances from the mean total unit² · squares, which neither overflows nor vanishes.
  #unit = 0;
  #squares = 0;

  get mean(): number {
    return this.#origin + this.#sum / this.count;
  }

  /** The divisor is the count less `correction`: 0 for a population, 1 for a sample. */
  deviation(correction = 0): number {
    return this.#unit * Math.sqrt(this.#squares / (this.count - correction));
  }

  add(value: number, times = 1): void {
    if (times > 0) {
      single[0] = value;
      this.addAll(single, times);
    }
  }

  addAll(values: Float64Array, times = 1): void {
    // Locals stay in registers, which fields do not.
    let { count, least, most } = this;
    let origin = this.#origin;
    let sum = this.#sum;
    let unit = this.#unit;
    let squares = this.#squares;
    for (let index = 0; index < values.length; index++) {
      const value = values[index] ?? Number.NaN;
      if (Number.isNaN(value)) {
        continue;
      }
      if (count === 0) {
        origin = value;
      }
      const offset = value - origin;
      const distance = count === 0 ? 0 : Math.abs(offset - sum / count);
      if (distance > unit) {
        squares *= (unit / distance) ** 2;
        unit = distance;
      }
      if (distance > 0) {
        const share = distance / unit;
        squares += (share * share * count * times) / (count + times);
      }
      sum += offset * times;
      count += times;
      // Math.min and Math.max are slow on equal values, which a column of 0 and 1 is full of.
      if (value < least) {
        least = value;
      }
      if (value > most) {
        most = value;
      }
    }
    this.count = count;
    this.least = least;
    this.most = most;
    this.#origin = origin;
    this.#sum = sum;
    this.#unit = unit;
    this.#squares = squares;
  }

  save(): SavedMoments {
    const { count, least, most } = this;
    const sums = { origin: this.#origin, sum: this.#sum, unit: this.#unit, squares: this.#squares };
    return { count, least, most, ...sums };
  }

  merge(other: SavedMoments): void {
    if (other.count === 0) {
      return;
    }
    if (this.count === 0) {
      this.#origin = other.origin;
    }
    const shift = other.origin - this.#origin;
    const count = this.count + other.count;
    const distance =
      this.count === 0 ? 0 : Math.abs(shift + other.sum / other.count - this.#sum / this.count);
    const unit = Math.max(this.#unit, other.unit, distance);
    if (unit > 0) {
      const within =
        this.#squares * (this.#unit / unit) ** 2 + other.squares * (other.unit / unit) ** 2;
      this.#squares = within + ((distance / unit) ** 2 * this.count * other.count) / count;
    }
    this.#unit = unit;
    this.#sum += shift * other.count + other.sum;
    this.count = count;
    this.least = Math.min(this.least, other.least);
    this.most = Math.max(this.most, other.most);
  }
}
