// Large made-up references. Each repeats one random stretch, so that a gigabase costs no more to make than to write.
import { writeText } from '../src/formats/output.js'
import type { Random } from '../src/stats/random.js'

const LINE_LENGTH = 60
export const PERIOD = 1000 * LINE_LENGTH

export interface ReferenceRecipe {
  references: number
  /** Lengths are spread evenly from a third to five thirds of this. */
  meanLength: number
}

/** Writes the references `r0`, `r1` and so on. Each is `unit` again and again, from its start. */
export function writeReferences(
  path: string,
  { references, meanLength }: ReferenceRecipe,
  random: Random,
): { unit: string; lengths: number[] } {
  const unit = Array.from({ length: PERIOD }, () => 'ACGT'[random.below(4)]).join('')
  const lines = Buffer.from(unit.replace(new RegExp(`.{${LINE_LENGTH}}`, 'g'), '$&\n'))
  const lengths = Array.from({ length: references }, (_, i) =>
    Math.round(meanLength * (1 / 3 + (4 / 3) * ((i % 10) / 9))),
  )
  writeText(path, (output) =>
    lengths.forEach((length, reference) => {
      output.text(`>r${reference}\n`)
      for (let left = length + Math.floor((length - 1) / LINE_LENGTH); left > 0; left -= lines.length) {
        output.bytes(lines.subarray(0, left))
      }
      output.text('\n')
    }),
  )
  return { unit, lengths }
}
