// For checks that are made on each of a job's samples, of which there may be thousands.
import { type Check, judged, worstVerdict } from './checks.js'
import { formatCount, listSome, quote } from './wording.js'

export interface SampleCheck {
  sample: string
  check: Check
}

/** One check of each name: that of the first sample with the worst verdict, which then names the others that share it. */
export function worstOfSamples(all: readonly SampleCheck[]): Check[] {
  const names = new Set(all.map(({ check }) => check.name))
  return Array.from(names, (name) => {
    const named = all.filter(({ check }) => check.name === name)
    const verdict = worstVerdict(named.map(({ check }) => check))
    const worst = named.filter(({ check }) => check.verdict === verdict)
    const { sample, check } = worst[0]!
    const others = [...new Set(worst.map((one) => one.sample))].filter((other) => other !== sample)
    if (others.length === 0) return check
    const more =
      verdict === 'pass'
        ? `${formatCount(others.length)} more passed.`
        : `The verdict is the same for ${listSome(others.map(quote))}.`
    return { ...check, message: `${check.message} ${more}` }
  })
}

/** One library of an experiment. */
export interface SampleSource {
  /** As a message gives it, with the user's text quoted. */
  name: string
  /** A control is compared with the other libraries of its group. Several groups may share a control. */
  group: string
  isControl: boolean
  checksum: string
}

/** Finds one library given twice. There is no check with only one. */
export function sameFileChecks(sources: readonly SampleSource[]): Check[] {
  if (sources.length < 2) return []
  const check = { name: 'sameFile', threshold: 0, upsets: 'all' } as const
  const firsts = new Map<string, SampleSource>()
  const copies: [SampleSource, SampleSource][] = []
  for (const source of sources) {
    const scopes = [`in ${source.group}`, ...(source.isControl ? [] : ['treated'])]
    const keys = scopes.map((scope) => `${source.checksum} ${scope}`)
    const first = keys.map((key) => firsts.get(key)).find((found) => found !== undefined)
    if (first) copies.push([first, source])
    for (const key of keys) if (!firsts.has(key)) firsts.set(key, source)
  }
  const ownControl = copies.find(([first, second]) => first.isControl !== second.isControl)
  const pair = ownControl ?? copies[0]
  return [
    judged(
      {
        ...check,
        verdict: ownControl ? 'fail' : pair ? 'warn' : 'pass',
        value: copies.length,
        message: pair
          ? `${pair[0].name} and ${pair[1].name} have the same data.`
          : 'No library was given twice.',
      },
      ownControl
        ? 'One library was given both as treated and as its control. Give the right file for each.'
        : 'One library was given twice, so these are not independent. Give the right file for each.',
    ),
  ]
}
