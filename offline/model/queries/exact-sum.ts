/** Most amounts have no more decimals than this, and are added as whole numbers without a `BigInt`. */
const DECIMALS = 4;
const UNIT = 10 ** DECIMALS;
/** A number of up to 15 digits is the only one that its double stands for, and a sum of two such is safe. */
const LIMIT = 1e15;

/** Adds numbers as the decimals that they are written as, so 0.1 and 0.2 make 0.3, and taking one out leaves no trace. */
export class ExactSum {
  #small = 0;
  #large = 0n;
  /** How many of the digits of `#large` are decimals. */
  #decimals = DECIMALS;

  add(value: number): void {
    const units = Math.round(value * UNIT);
    if (units / UNIT === value && Math.abs(units) < LIMIT) {
      this.#small += units;
      if (Math.abs(this.#small) >= LIMIT) this.#carry();
    } else if (Number.isFinite(value)) {
      const [digits = '', exponent = 0] = String(value).split('e');
      const [whole, fraction = ''] = digits.split('.');
      this.#addLarge(BigInt(whole + fraction), fraction.length - Number(exponent));
    }
  }

  addWhole(value: bigint): void {
    this.#addLarge(value, 0);
  }

  get value(): number {
    if (this.#large === 0n) return this.#small / UNIT;
    this.#carry();
    return Number(`${this.#large}e-${this.#decimals}`);
  }

  #carry(): void {
    this.#addLarge(BigInt(this.#small), DECIMALS);
    this.#small = 0;
  }

  #addLarge(digits: bigint, decimals: number): void {
    if (decimals > this.#decimals) {
      this.#large *= 10n ** BigInt(decimals - this.#decimals);
      this.#decimals = decimals;
    }
    this.#large += digits * 10n ** BigInt(this.#decimals - decimals);
  }
}
