import { InputError } from '../../core/errors.js'
import { type Interval, mergeIntervals, type ReferenceList, toIntervals } from '../../core/references.js'
import type { BaseFilters, PrimerPair } from '../options.js'
import type { Address, KernelFunctions } from '../scan/kernel.js'

/** Each pair's sites, the one further left on the reference first. Alone, `forward` is left and `reverse` right. */
export function primerSites(
  primers: readonly PrimerPair[],
  references: ReferenceList,
): [Interval | null, Interval | null][] {
  const ranges = primers.flatMap(({ reference, forward, reverse }) =>
    [forward, reverse].flatMap((site) => (site ? [{ reference, start: site[0], end: site[1] }] : [])),
  )
  const sites = toIntervals(ranges, references, 'counting.primers')
  let next = 0
  return primers.map((pair, i) => {
    const field = `counting.primers[${i}]`
    const forward = pair.forward && sites[next++]!
    const reverse = pair.reverse && sites[next++]!
    if (!forward && !reverse) {
      throw new InputError('RANGE_INVALID', {
        message: `${field} has no site. Give forward, reverse or both, or leave the entry out.`,
        details: { field },
      })
    }
    if (!forward || !reverse || forward.end <= reverse.start) return [forward, reverse]
    if (reverse.end <= forward.start) return [reverse, forward]
    throw new InputError('RANGE_INVALID', {
      message: `The two sites of ${field} overlap. Give each primer's own 1-based [start, end] on the reference.`,
      details: { field },
    })
  })
}

/** Makes the kernel's trimmer for these options. Checks the primer sites at once. */
export function trimmerMaker(
  { primers, randomPrimerLength }: BaseFilters,
  references: ReferenceList,
): (kernel: KernelFunctions) => Address {
  const sites = primerSites(primers, references)
  return (kernel) => {
    const trimmer = kernel.newTrimmer(randomPrimerLength > 0 ? randomPrimerLength + 1 : 0)
    for (const side of [0, 1]) {
      for (const { reference, start, end } of mergeIntervals(sites.flatMap((pair) => pair[side] ?? []))) {
        kernel.addPrimerSite(trimmer, reference, side === 1, start, end)
      }
    }
    return trimmer
  }
}
