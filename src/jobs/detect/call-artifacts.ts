import { modifiedSequence, unmodifiedBase } from '../../core/modification-names.js'
import { sitesByTranscript } from '../../analysis/modifications/sites.js'
import { uniqueNamer } from '../../core/files.js'
import { VERSION } from '../../core/version.js'
import { writeText } from '../../formats/output.js'
import { writeTable } from '../../formats/table/writer.js'
import { type CallRecord, writeBedRMod, writeCallsGff } from '../../formats/transcripts/call-files.js'
import type { StepContext } from '../../engine/definition.js'
import { PLACE_COLUMNS, writePlace } from '../../formats/modifications/place-columns.js'
import type { Analysis, Run } from './scope.js'
import { otherScores } from './score-samples.js'

function writeCallsTable(path: string, calls: readonly CallRecord[], scores: string[]): void {
  writeTable(path, [...PLACE_COLUMNS, 'mod', 'score', ...scores], (table) => {
    for (const call of calls) {
      writePlace(
        table,
        call.sample,
        { ...call, name: call.transcript },
        call.transcriptPosition - 1,
        call.position,
      )
      table.text(call.mod).number(call.score, Infinity)
      for (const name of scores) table.number(call.scores[name]!, Infinity)
      table.endRow()
    }
  })
}

function writeModifiedSequences(path: string, analysis: Analysis, calls: readonly CallRecord[]): void {
  const { job, study, sites, transcripts } = analysis
  const called = calls.map(({ transcript, transcriptPosition, mod }) => {
    return {
      transcript: study.catalogue.byName.get(transcript)!,
      index: transcriptPosition - 1,
      mod,
      activity: null,
    }
  })
  // Calls come last, and so stand where a given site says otherwise.
  const marks = sitesByTranscript([...(job.sites?.markSites ? sites : []), ...called])
  writeText(path, (output) => {
    for (const transcript of transcripts) {
      const own = (marks.get(transcript.name) ?? []).map(({ index, mod }) => ({ index, mod: mod ?? '' }))
      output.text(
        `>${transcript.name.replace(/\s/g, '_')}\n${modifiedSequence(analysis.lettersOf(transcript), own)}\n`,
      )
    }
  })
}

function writeRunBedRMod(
  path: () => string,
  { job }: Analysis,
  { detector }: Run,
  calls: readonly CallRecord[],
): void {
  if (!job.findMod || !detector?.evidence || detector.sequenceType === 'DNA') return
  const bases = new Map(
    detector.modifications.map((mod) => [
      mod,
      unmodifiedBase(mod) ?? calls.find((call) => call.mod === mod)?.base ?? 'N',
    ]),
  )
  const workflow = `probemill ${VERSION} detect ${detector.name}; score is ${detector.mainScore}, ${detector.evidence.description}`
  writeBedRMod(path(), calls, bases, { ...job.bedRMod, workflow })
}

/** bedRMod and FASTA have no place for a sample, so several samples get a file each. */
export function writeCallArtifacts(
  context: StepContext,
  analysis: Analysis,
  calls: readonly CallRecord[],
): void {
  const { job, runs, detector } = analysis
  if (detector && job.findMod) {
    writeCallsTable(context.artifactPath('calls.csv'), calls, otherScores(detector))
    writeCallsGff(context.artifactPath('calls.gff3'), calls, detector.name)
  }
  const nameOf = uniqueNamer()
  for (const run of runs) {
    const suffix = runs.length > 1 ? `-${nameOf(run.name)}` : ''
    const own = calls.filter(({ sample }) => sample === run.name)
    writeRunBedRMod(() => context.artifactPath(`calls${suffix}.bedrmod`), analysis, run, own)
    if (job.findMod || job.sites?.markSites)
      writeModifiedSequences(context.artifactPath(`modified${suffix}.fa`), analysis, own)
  }
}
