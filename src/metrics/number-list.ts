/** A growing list of numbers, outside the JavaScript heap. */
export class NumberList {
  length = 0;
  #room = new Float64Array(64);

  push(value: number): void {
    if (this.length === this.#room.length) {
      const larger = new Float64Array(2 * this.length);
      larger.set(this.#room);
      this.#room = larger;
    }
    this.#room[this.length++] = value;
  }

  get values(): Float64Array {
    return this.#room.subarray(0, this.length);
  }
}
