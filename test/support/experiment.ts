import { appendFileSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { END_OF_FILE } from '../../src/formats/bam-writer/bgzf.js'
import { runJob } from '../../src/engine/local/run-job.js'

/** Simulates a small probing experiment into `outDir`, and returns its paths. */
export async function simulateExperiment(outDir, request = {}) {
  await runJob('simulate', { length: 120, reads: 3000, seed: 1, ...request }, { outDir })
  const [reference, treated, untreated, structures] = [
    'reference.fa',
    'treated.bam',
    'untreated.bam',
    'structures.db',
  ].map((name) => join(outDir, name))
  return { reference, treated, untreated, structures }
}

/** Writes a simulated BAM's records `times` times over, which is far quicker than simulating that many. */
export function repeatBam(source, times, target) {
  const bytes = readFileSync(source)
  // The header of a simulated BAM with few references is its first block, whose size less one is at byte 16.
  const headerEnd = bytes.readUInt16LE(16) + 1
  writeFileSync(target, bytes.subarray(0, headerEnd))
  for (let copy = 0; copy < times; copy++)
    appendFileSync(target, bytes.subarray(headerEnd, -END_OF_FILE.length))
  appendFileSync(target, END_OF_FILE)
  return target
}

/** Uploads an experiment, and returns the request for its profile. */
export async function uploadExperiment(client, { reference, treated, untreated }) {
  return {
    reference: await client.upload(reference),
    treated: [await client.upload(treated)],
    untreated: [await client.upload(untreated)],
    figures: false,
  }
}

let variant = 0
/** A limit that no read reaches changes no number, but keeps the counts from coming out of the cache. */
export const uncached = (request) => ({ ...request, counting: { maxLength: 1_000_000 + variant++ } })

/** The quickest job there is. */
export const TINY_SIMULATION = { length: 40, reads: 10, untreated: false }
/** A job that runs until it is stopped. */
export const ENDLESS_SIMULATION = { reads: 20_000_000 }
