/** Reads CRAM's numbers in order (CRAM specification, "Writing bytes to a byte stream"). */
export class Cursor {
  at = 0

  constructor(readonly bytes: Buffer) {}

  get left(): number {
    return this.bytes.length - this.at
  }

  take(count: number): Buffer {
    this.checkLeft(count)
    return this.bytes.subarray(this.at, (this.at += count))
  }

  byte(): number {
    this.checkLeft(1)
    return this.bytes[this.at++]!
  }

  int32(): number {
    this.checkLeft(4)
    return this.bytes.readInt32LE((this.at += 4) - 4)
  }

  /** A signed number of 32 bits. Its first byte has a leading 1 for each byte that follows. */
  itf8(): number {
    const first = this.byte()
    if (first < 0xf0) return this.restAfter(first)
    return (
      (first << 28) | (this.byte() << 20) | (this.byte() << 12) | (this.byte() << 4) | (this.byte() & 0x0f)
    )
  }

  /** The same for 64 bits. Only counts have this type, so the sign is not read. */
  ltf8(): number {
    return this.restAfter(this.byte())
  }

  /** A count, and then as many items. Each takes at least a byte. */
  list<Item>(read: () => Item): Item[] {
    const length = this.itf8()
    this.checkLeft(length)
    return Array.from({ length }, read)
  }

  /** A size, and then as many bytes. */
  section(): Cursor {
    return new Cursor(this.take(this.itf8()))
  }

  private restAfter(first: number): number {
    const following = Math.clz32(~(first << 24))
    let value = first & (0x7f >> following)
    for (let i = 0; i < following; i++) value = value * 256 + this.byte()
    return value
  }

  private checkLeft(count: number): void {
    if (count < 0 || count > this.left) throw new RangeError('a length or an offset is impossible')
  }
}
