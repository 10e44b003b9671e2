import type { RecordVisitor } from '../../formats/record-batch.js'
import type { FragmentVisitor } from '../scan/fragment.js'

/**
 * Adds fragments to counts. Tallies that were made alike can each take a part of a file, and one of them then merges
 * what the others saved, which gives exactly the counts of the whole. Each kind has its own `finish`.
 */
export interface Tally<Saved = unknown> extends FragmentVisitor {
  /** Sees every record once, before any filter. */
  readonly inspector?: RecordVisitor
  /** Plain data and typed arrays, which may be the tally's own. Call it in place of `finish`. */
  save(): Saved
  /** `firstSerial` is the number in the file of the record that the part numbered 0. */
  merge(saved: Saved, firstSerial: number): void
}

export type SavedBy<Kind extends Tally> = ReturnType<Kind['save']>

/** Adds each of `values` to the same place of `sums`. */
export function addInto(sums: { [index: number]: number }, values: ArrayLike<number>): void {
  for (let i = 0; i < values.length; i++) sums[i]! += values[i]!
}

/** Several tallies as one. The last decides whether a fragment was of use. */
export function combined(tallies: readonly (Tally | null)[]): Tally<unknown[]> {
  const present = tallies.filter((tally) => tally !== null)
  const [first, second, third, fourth] = present
  if (!first || present.length > 4) throw new Error('From one to four tallies can be combined.')
  return {
    // A call of its own for each tally can be inlined, where one in a loop cannot.
    add(fragment) {
      let reason = first.add(fragment)
      if (second) reason = second.add(fragment)
      if (third) reason = third.add(fragment)
      return fourth ? fourth.add(fragment) : reason
    },
    ...(present.every((tally) => 'addRound' in tally) && {
      addRound: (round) => present.forEach((tally) => tally.addRound!(round)),
    }),
    save: () => present.map((tally) => tally.save()),
    merge: (saved, firstSerial) => present.forEach((tally, i) => tally.merge(saved[i], firstSerial)),
  }
}
