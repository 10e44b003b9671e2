import type { Detector } from '../../analysis/modifications/detector.js'
import { otherScores } from '../../analysis/modifications/scoring.js'
import { uniqueNamer } from '../../core/files.js'
import { unmodifiedBase } from '../../core/modification-names.js'
import type { CallRecord } from '../../core/sites.js'
import { VERSION } from '../../core/version.js'
import type { TaskOutputs } from '../../engine/task.js'
import { writeCallsTable, writeModifiedSequences } from '../../formats/modifications/site-tables.js'
import { writeBedRMod, writeCallsGff } from '../../formats/transcripts/call-files.js'
import type { DetectionScope } from './scope.js'

/** The base of each modification that was looked for. For an unknown one, its calls show it. */
function unmodifiedBases({ modifications }: Detector, calls: readonly CallRecord[]): Map<string, string> {
  const baseOf = (mod: string): string =>
    unmodifiedBase(mod) ?? calls.find((call) => call.mod === mod)?.base ?? 'N'
  return new Map(modifications.map((mod) => [mod, baseOf(mod)]))
}

/** bedRMod and FASTA have no place for a sample, so several samples get a file each. */
export function writeCallArtifacts(
  context: TaskOutputs,
  scope: DetectionScope,
  calls: readonly CallRecord[],
): void {
  const { job, runs, transcripts, lettersOf } = scope
  if (scope.detector && job.findMod) {
    writeCallsTable(context.artifactPath('calls.csv'), calls, otherScores(scope.detector))
    writeCallsGff(context.artifactPath('calls.gff3'), calls, scope.detector.name)
  }
  const markedSites = job.atSites?.markSites ? scope.sites : null
  const nameOf = uniqueNamer()
  for (const { name, detector } of runs) {
    const suffix = runs.length > 1 ? `-${nameOf(name)}` : ''
    const own = calls.filter(({ sample }) => sample === name)
    if (job.findMod && detector?.evidence && detector.sequenceType !== 'DNA') {
      const workflow = `probemill ${VERSION} detect ${detector.name}; score is ${detector.mainScore}, ${detector.evidence.description}`
      const path = context.artifactPath(`calls${suffix}.bedrmod`)
      writeBedRMod(path, own, unmodifiedBases(detector, own), { ...job.bedRMod, workflow })
    }
    if (job.findMod || markedSites) {
      const path = context.artifactPath(`modified${suffix}.fa`)
      writeModifiedSequences(path, transcripts, lettersOf, markedSites ?? [], own)
    }
  }
}
