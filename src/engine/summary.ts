import type { Warning } from '../core/errors.js'
import { VERSION } from '../core/version.js'
import { formatCount, quote } from '../core/wording.js'
import type { JobSummary, Stage } from './definition.js'
import type { JobState } from './outcomes.js'
import type { PreparedJob } from './prepare.js'

export const SUMMARY_ARTIFACT = 'summary.json'

const MOST_WARNINGS_PER_CODE = 20

/** A library of thousands of references must not bury the other warnings under one kind. */
function thinOut(warnings: Warning[]): Warning[] {
  const byCode = new Map<string, Set<string>>()
  for (const { code, message } of warnings)
    byCode.set(code, (byCode.get(code) ?? new Set<string>()).add(message))
  return [...byCode].flatMap(([code, messages]) => {
    const kept = [...messages].slice(0, MOST_WARNINGS_PER_CODE)
    if (messages.size > kept.length)
      kept.push(`There are ${formatCount(messages.size - kept.length)} more like these.`)
    return kept.map((message) => ({ code, message }))
  })
}

export async function composeSummary(
  { type, plan, inputs }: PreparedJob,
  state: JobState,
): Promise<JobSummary> {
  const warnings: Warning[] = []
  const timings: JobSummary['timings'] = {}
  const samples: NonNullable<JobSummary['samples']> = []
  const failedSamples: NonNullable<JobSummary['failedSamples']> = []
  const addTime = (stage: Stage, seconds: number): void => {
    timings[stage] = Math.round(((timings[stage] ?? 0) + seconds) * 1000) / 1000
  }

  state.counts.forEach((outcome, index) => {
    const { condition, alignments } = plan.counts[index]!
    const file = alignments.name
    if ('error' in outcome) {
      failedSamples.push({ condition, file, error: outcome.error })
      warnings.push({
        code: 'SAMPLE_FAILED',
        message: `${quote(file)} was left out. ${outcome.error.message}`,
      })
      return
    }
    samples.push({ condition, file, reads: outcome.reads, cached: outcome.cached })
    // The name is added here because a cached count may have been made under another.
    warnings.push(
      ...outcome.warnings.map(({ code, message }) => ({ code, message: `${quote(file)}: ${message}` })),
    )
    addTime('count', outcome.seconds)
  })
  for (const step of state.steps) addTime(step.stage, step.seconds)

  return {
    version: VERSION,
    type,
    options: plan.options,
    inputs: await Promise.all(
      inputs.map(async ({ field, file }) => ({ field, name: file.name, sha256: await file.sha256() })),
    ),
    warnings: thinOut([...warnings, ...state.steps.flatMap((step) => step.warnings)]),
    timings,
    ...(plan.counts.length > 0 && { samples }),
    ...(failedSamples.length > 0 && { failedSamples }),
    ...Object.assign({}, ...state.steps.map((step) => step.summary)),
  }
}

export function summaryText(summary: JobSummary): string {
  return `${JSON.stringify(summary, null, 2)}\n`
}
