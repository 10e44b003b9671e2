// Runs a simulated experiment through `profile`, and says what came of it.
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { ReportedCheck, Verdict } from '../../../src/core/checks.js'
import type { Diagnosis } from '../../../src/core/diagnosis.js'
import { runJob } from '../../../src/engine/local/run-job.js'
import type { Experiment } from './designs.js'
import { FINDINGS, type FindingName, type Score, scoresOf, sitesInBed, type TrueSites } from './scores.js'

/** A request for `profile`. */
export type ProfileRequest = Record<string, any>

export interface Profiled {
  verdict: Verdict
  checks: ReportedCheck[]
  diagnosis: Diagnosis
}

export interface GridOutcome {
  experiment: Experiment
  verdict: Verdict
  scores: Record<FindingName, Score>
  /** The checks that did not pass, but for those that only say that there is no control. */
  alarms: ReportedCheck[]
  warnsOfNoControl: boolean
  /** A line for each finding that is not right. */
  misses: string[]
}

/** The depth check asks for 1,000. */
const DEEP = 1500

export const isSoundAndDeep = ({ design, simulation }: Experiment): boolean =>
  design.depth >= DEEP && !simulation.variants

export const saysNoControl = ({ message }: ReportedCheck): boolean => /no untreated sample/.test(message)

export const describeCheck = ({ name, verdict, message, likelyCause }: ReportedCheck): string =>
  `${name} ${verdict}: ${message} ${likelyCause}`

export async function simulateInto(folder: string, { simulation }: Experiment): Promise<void> {
  await runJob('simulate', simulation, { outDir: folder })
}

export function trueSitesIn(folder: string): TrueSites {
  const bed = join(folder, 'primers.bed')
  return sitesInBed(existsSync(bed) ? readFileSync(bed, 'utf8') : '')
}

export function autoRequest({ design }: Experiment, folder: string): ProfileRequest {
  return {
    preset: 'auto',
    reference: join(folder, 'reference.fa'),
    treated: [join(folder, 'treated.bam')],
    ...(design.hasControl && { untreated: [join(folder, 'untreated.bam')] }),
    figures: false,
  }
}

/** The results go to the subfolder `profile`. */
export async function profile(request: ProfileRequest, folder: string): Promise<Profiled> {
  const { summary } = await runJob('profile', request, { outDir: join(folder, 'profile') })
  return summary as unknown as Profiled
}

/** `folder` holds the simulation. */
export async function gridOutcome(experiment: Experiment, folder: string): Promise<GridOutcome> {
  const { verdict, checks, diagnosis } = await profile(autoRequest(experiment, folder), folder)
  const sites = trueSitesIn(folder)
  const scores = scoresOf(diagnosis, experiment, sites)
  const misses = FINDINGS.filter((name) => scores[name] !== 'right').map((name) => {
    const { value, evidence } = diagnosis[name]
    const truth = name === 'primers' ? ` for ${JSON.stringify(sites)}` : ''
    return `${name} ${scores[name]}: ${JSON.stringify(value)}${truth}. ${evidence}`
  })
  const notPassed = checks.filter((check) => check.verdict !== 'pass')
  return {
    experiment,
    verdict,
    scores,
    alarms: notPassed.filter((check) => !saysNoControl(check)),
    warnsOfNoControl: notPassed.some(saysNoControl),
    misses,
  }
}
