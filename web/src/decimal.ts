/** mantissa * 10^exponent: a double's precision at any scale. */
export interface Wide {
  mantissa: number;
  exponent: number;
}

export function wide(value: number, exponent = 0): Wide {
  const [mantissa, own] = value.toExponential().split("e").map(Number);
  return { mantissa, exponent: exponent + own };
}

export function ratio(a: Wide, b: Wide): number {
  return a.mantissa === 0 ? 0 : (a.mantissa / b.mantissa) * 10 ** (a.exponent - b.exponent);
}

export function wideText({ mantissa, exponent }: Wide, digits: number): string {
  const round = (value: number) => Number(value.toPrecision(digits));
  if (Math.abs(exponent) < 6) return String(round(mantissa * 10 ** exponent));
  const rounded = wide(round(mantissa), exponent);
  return `${rounded.mantissa}e${rounded.exponent}`;
}

/** digits * 10^exponent, exactly. */
export class Decimal {
  private constructor(
    private readonly digits: bigint,
    private readonly exponent: number,
  ) {}

  static parse(text: string): Decimal {
    const [number, power = "0"] = text.trim().toLowerCase().split("e");
    const [whole, fraction = ""] = number.split(".");
    const digits = BigInt(whole + fraction);
    return new Decimal(digits, digits === 0n ? 0 : Number(power) - fraction.length);
  }

  static of(value: number, exponent: number): Decimal {
    const parsed = Decimal.parse(String(value));
    return new Decimal(parsed.digits, parsed.exponent + exponent);
  }

  plus(other: Decimal): Decimal {
    const exponent = Math.min(this.exponent, other.exponent);
    const aligned = (one: Decimal) => one.digits * 10n ** BigInt(one.exponent - exponent);
    return new Decimal(aligned(this) + aligned(other), exponent);
  }

  minus(other: Decimal): Decimal {
    return this.plus(new Decimal(-other.digits, other.exponent));
  }

  toWide(): Wide {
    const text = String(this.digits);
    const kept = text.slice(0, 18);
    return wide(Number(kept), this.exponent + text.length - kept.length);
  }

  /** Rounded to at most this many places, with no trailing zeros. */
  toText(places: number): string {
    let size = this.digits < 0n ? -this.digits : this.digits;
    const shift = places + this.exponent;
    const unit = 10n ** BigInt(Math.abs(shift));
    size = shift >= 0 ? size * unit : (size + unit / 2n) / unit;
    const text = String(size).padStart(places + 1, "0");
    const point = text.length - places;
    let end = text.length;
    while (end > point && text[end - 1] === "0") --end;
    const sign = this.digits < 0n && size > 0n ? "-" : "";
    return sign + text.slice(0, point) + (end > point ? `.${text.slice(point, end)}` : "");
  }
}
