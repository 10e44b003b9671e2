// Counting a file takes one pass over it or a few. Each is set up from plain data, so that its shards can run anywhere.
import type { Check } from '../../core/checks.js'
import type { ReadLedger } from '../../core/counts.js'
import type { InputError } from '../../core/errors.js'
import { formatCount } from '../../core/wording.js'
import type { Tally } from '../tallies/tally.js'
import { type ChosenSample, OWN_PART, SampleChooser, withSample } from './downsample.js'
import { findingsOf, type ScanFindings } from './findings.js'
import { noUsableReads, type ScanPlan, scanWhole } from './scanner.js'
import { ledgerOf, type ScanTotals } from './totals.js'

export interface Counted<Data> {
  data: Data
  reads: ReadLedger
  /** Those of this kind of count. Every scan's own come from the findings. */
  checks?: Check[]
}

/** What to count in one file. */
export interface Counter<Data, Learned = unknown> {
  plan: ScanPlan
  /** Whether the first pass may ask for another. */
  mayRepeat?: boolean
  /** The error for a file whose records were all dropped, if the usual one does not suit. */
  allDropped?(reads: ReadLedger): InputError
  /** Counts the whole file in another way, for a tally that throws `NeedsBatches`. */
  inBatches?(): Promise<FileCount<Data>>
  /** `learned` is null, or the plain data with which the pass before asked for this one. */
  begin(learned: Learned | null): {
    tally: Tally
    finish(reads: ReadLedger, findings: ScanFindings): Counted<Data> | { learned: Learned }
  }
}

/** What earlier passes found. */
export interface PassState {
  sample: ChosenSample | null
  learned: unknown
}

export const FIRST_PASS: PassState = { sample: null, learned: null }

export type FileCount<Data> = Counted<Data> & { findings: ScanFindings }

export interface Pass<Data> {
  tally: Tally
  /** Call it once the tally has, or has merged, the whole file. Throws if no record was of use. */
  finish(totals: ScanTotals): FileCount<Data> | { next: PassState }
}

/** Filters leave some reads without a mate. If most reads 1 and most reads 2 have none, their names do not match. */
export function warnOfUnmatchedMates(
  { scan }: ScanPlan,
  { seen, dropped }: ReadLedger,
  totals: ScanTotals,
): void {
  const mapped = seen - (dropped.unmapped ?? 0)
  const unmatched = 2 * Math.min(...totals.unmatched)
  if (unmatched <= mapped / 2) return
  scan.warn?.({
    code: 'MATES_NOT_FOUND',
    message:
      `At least ${formatCount(unmatched)} of ${formatCount(mapped)} mapped records are paired but found no mate, so ` +
      'they count alone, and twice where mates overlap. Give mates one name, or end their names in /1 and /2.',
  })
}

export function mostPasses({ plan, mayRepeat = false }: Counter<unknown>): number {
  return 1 + Number(mayRepeat) + Number(plan.scan.filters.downsample !== null)
}

/** `part` numbers the part of the file that the tally is for, in the order in which the parts are merged. */
export function beginPass<Data>(counter: Counter<Data>, state: PassState, part = OWN_PART): Pass<Data> {
  const { plan } = counter
  const { alignments, filters } = plan.scan
  if (filters.downsample !== null && !state.sample) {
    const chooser = new SampleChooser(filters.downsample, plan.references.names.length)
    return { tally: chooser, finish: () => ({ next: { ...state, sample: chooser.finish() } }) }
  }
  const pass = counter.begin(state.learned)
  return {
    tally: state.sample ? withSample(pass.tally, state.sample, part) : pass.tally,
    finish(totals) {
      const reads = ledgerOf(totals)
      if (reads.used === 0) throw counter.allDropped?.(reads) ?? noUsableReads(alignments, reads, filters)
      const findings = findingsOf(totals, plan.bases)
      const finished = pass.finish(reads, findings)
      if ('learned' in finished) return { next: { ...state, learned: finished.learned } }
      warnOfUnmatchedMates(plan, reads, totals)
      return { ...finished, findings }
    },
  }
}

/** Makes every pass over the whole file, here. */
export async function countWhole<Data>(counter: Counter<Data>): Promise<FileCount<Data>> {
  const { onProgress } = counter.plan.scan
  for (let state = FIRST_PASS, done = 0; ; done++) {
    const pass = beginPass(counter, state)
    const totals = await scanWhole(counter.plan, pass.tally, (fraction, reads) =>
      onProgress?.({ fraction: (done + fraction) / mostPasses(counter), reads }),
    )
    const finished = pass.finish(totals)
    if ('next' in finished) state = finished.next
    else {
      onProgress?.({ fraction: 1, reads: totals.seen })
      return finished
    }
  }
}
