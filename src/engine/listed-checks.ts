import type { ReportedCheck } from '../core/checks.js'
import { formatCount, quote } from '../core/wording.js'
import type { TaskOutcome } from './outcomes.js'

/** With more files than this, those that got one verdict from a check are not all listed. */
const MOST_FILES_PER_VERDICT = 12

/** A wrong FASTA also looks like variants, high background and much else, which would send the user the wrong way. */
function withRootCauses(checks: readonly ReportedCheck[]): ReportedCheck[] {
  const roots = checks.filter(({ verdict, upsets }) => verdict === 'fail' && upsets)
  const isUpsetBy = (check: ReportedCheck, { name, upsets }: ReportedCheck): boolean =>
    check.name !== name && (upsets === 'all' || upsets!.includes(check.name))
  return checks.map((check) => {
    const { upsets: _upsets, option, ...listed } = check
    // Two checks that upset each other both stand.
    const root = roots.find(
      (one) => isUpsetBy(check, one) && !(roots.includes(check) && isUpsetBy(one, check)),
    )
    if (check.verdict === 'pass' || !root) return { ...listed, ...(option !== undefined && { option }) }
    const message = `This cannot be judged while the check ${root.name} fails.`
    return { ...listed, verdict: 'warn', message, likelyCause: 'Put that right first.' }
  })
}

/** The checks of a job's tasks. Those of scans come last, and name their files, which a cached scan could not. */
export function listedChecks(outcomes: readonly TaskOutcome[]): ReportedCheck[] {
  const ofFiles = new Map<string, ReportedCheck[]>()
  for (const { sample, checks } of outcomes) {
    for (const check of sample ? checks : []) {
      const key = `${check.name} ${check.verdict}`
      if (!ofFiles.has(key)) ofFiles.set(key, [])
      ofFiles
        .get(key)!
        .push({ ...check, file: sample!.file, message: `${quote(sample!.file)}: ${check.message}` })
    }
  }
  const listed = [...ofFiles.values()].flatMap((checks) => {
    if (checks.length <= MOST_FILES_PER_VERDICT) return checks
    const { name, verdict, threshold, likelyCause } = checks[0]!
    const shown = verdict === 'pass' ? [] : checks.slice(0, MOST_FILES_PER_VERDICT)
    const others = formatCount(checks.length - shown.length)
    const message =
      verdict === 'pass' ? `${others} files passed.` : `The same holds for ${others} more of the files.`
    return [...shown, { name, verdict, value: null, threshold, message, likelyCause }]
  })
  return withRootCauses([...outcomes.flatMap(({ sample, checks }) => (sample ? [] : checks)), ...listed])
}
