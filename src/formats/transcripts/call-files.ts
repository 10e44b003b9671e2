import { util } from '@gmod/gff'
import type { CallRecord } from '../../core/sites.js'
import { printableAscii } from '../../core/wording.js'
import { writeText } from '../output.js'

export interface BedRModHeader {
  organism: number
  assembly: string
  annotationSource: string
  annotationVersion: string
  sequencingPlatform: string
  basecalling: string
  workflow: string
  experiment: string
  externalSource: string
}

/** GFF3 allows only these in its first column unescaped. */
function escapeSeqid(name: string): string {
  return name.replace(/[^a-zA-Z0-9.:^*$@!+_?|-]/gu, (letter) =>
    [...Buffer.from(letter)].map((byte) => `%${byte.toString(16).toUpperCase().padStart(2, '0')}`).join(''),
  )
}

/** `Parent` is the transcript's ID in the annotation, as RNAmodR writes it. */
export function writeCallsGff(path: string, calls: readonly CallRecord[], source: string): void {
  writeText(path, (output) => {
    output.text('##gff-version 3\n')
    for (const call of calls) {
      const { position, score } = call
      const scores = Object.entries(call.scores).filter(([, value]) => Number.isFinite(value))
      const attributes = util.formatAttributes({
        Parent: [call.transcript],
        mod: [call.mod],
        sample: [call.sample],
        transcript_position: [`${call.transcriptPosition}`],
        ...Object.fromEntries(scores.map(([name, value]) => [name, [`${value}`]])),
      })
      const start = [escapeSeqid(call.chromosome), util.escapeColumn(source), 'RNAMOD', position, position]
      output.text(
        `${[...start, Number.isFinite(score) ? score : '.', call.strand, '.', attributes].join('\t')}\n`,
      )
    }
  })
}

/** One line for a base that several transcripts share: that of the transcript with the most reads there. */
function distinctSites(calls: readonly CallRecord[]): CallRecord[] {
  const best = new Map<string, CallRecord>()
  for (const call of calls) {
    const { reads = 0, fraction = NaN } = call.evidence ?? {}
    // The format allows no missing value, and no coverage of 0.
    if (!(reads >= 1) || Number.isNaN(fraction + call.score)) continue
    const key = [call.chromosome, call.position, call.strand, call.mod].join('\t')
    if (reads > (best.get(key)?.evidence!.reads ?? 0)) best.set(key, call)
  }
  return [...best.values()].sort((a, b) =>
    a.chromosome === b.chromosome ? a.position - b.position : a.chromosome < b.chromosome ? -1 : 1,
  )
}

/**
 * Version 2 of the format (github.com/dieterich-lab/euf-specs), which is printable ASCII throughout. `modifications`
 * gives the unmodified base of each one that was looked for.
 */
export function writeBedRMod(
  path: string,
  calls: readonly CallRecord[],
  modifications: ReadonlyMap<string, string>,
  header: BedRModHeader,
): void {
  const fields = {
    fileformat: 'bedRModv2',
    organism: `${header.organism}`,
    modification_type: 'RNA',
    modification_names: [...modifications].map(([mod, base]) => `${mod}:${mod}:${base}`).join(','),
    assembly: header.assembly,
    annotation_source: header.annotationSource,
    annotation_version: header.annotationVersion,
    sequencing_platform: header.sequencingPlatform,
    basecalling: header.basecalling,
    bioinformatics_workflow: header.workflow,
    experiment: header.experiment,
    external_source: header.externalSource,
  }
  writeText(path, (output) => {
    for (const [name, value] of Object.entries(fields)) output.text(`#${name}=${printableAscii(value)}\n`)
    output.text(
      '#chrom\tchromStart\tchromEnd\tname\tscore\tstrand\tthickStart\tthickEnd\titemRgb\tcoverage\tfrequency\n',
    )
    for (const { chromosome, position, mod, score, strand, evidence } of distinctSites(calls)) {
      const range = [position - 1, position]
      const percent = (100 * Math.min(1, Math.max(0, evidence!.fraction))).toFixed(2)
      const cells = [
        printableAscii(chromosome),
        ...range,
        mod,
        Number(score.toPrecision(6)),
        strand,
        ...range,
      ]
      output.text(`${[...cells, '0,0,0', Math.round(evidence!.reads), percent].join('\t')}\n`)
    }
  })
}
