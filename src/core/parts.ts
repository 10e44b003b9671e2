// A count or a profile that is too large for memory is a list of parts, which are loaded a field at a time.
// Each part is one strand of one batch of references. They come in the order of the whole's slots, so a sum that is
// carried from part to part equals the whole's to the last digit. What fits in memory is a single part.

/** Each field is loaded by calling it, and a second call may load it again. */
export type Part<Whole> = { [Field in keyof Whole]: () => Whole[Field] }

/** There is always at least one. */
export type Parts<Whole> = readonly Part<Whole>[]

export type InParts<Whole> = Whole | Parts<Whole>

/** Puts a value away, and returns the function that fetches it. */
export type Shelf = <Value>(value: Value) => () => Value

/** A shelf's function may be able to fetch a piece of its value without the rest. */
export interface Picking<Value> {
  (): Value
  pick?: <Piece>(choose: (value: Value) => Piece) => Piece
}

/** As `choose(load())`, but quicker. `choose` may only look fields up and put them together. */
export function pick<Value, Piece>(load: Picking<Value>, choose: (value: Value) => Piece): Piece {
  return load.pick ? load.pick(choose) : choose(load())
}

export const IN_MEMORY: Shelf = (value) => () => value

export function shelve<Whole extends object>(fields: Whole, shelf: Shelf = IN_MEMORY): Part<Whole> {
  const entries = Object.entries(fields).map(([name, value]) => [name, shelf<unknown>(value)])
  return Object.fromEntries(entries) as Part<Whole>
}

export function isInParts<Whole extends object>(source: InParts<Whole>): source is Parts<Whole> {
  return Array.isArray(source)
}

export function partsOf<Whole extends object>(source: InParts<Whole>): Parts<Whole> {
  return isInParts(source) ? source : [shelve(source)]
}

export function loadPart<Whole>(part: Part<Whole>): Whole {
  const entries = Object.entries<(() => unknown) | undefined>(part).map(([name, load]) => [name, load?.()])
  return Object.fromEntries(entries) as Whole
}

/** Remembers the last result, for work that asks about one part many times before it goes on to the next. */
export function rememberLast<Key, Value>(load: (key: Key) => Value): (key: Key) => Value {
  let last: { key: Key; value: Value } | undefined
  return (key) => {
    if (!last || last.key !== key) last = { key, value: load(key) }
    return last.value
  }
}
