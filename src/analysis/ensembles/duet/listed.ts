import type { ListedPositions } from '../../../core/duet.js'
import type { Profile } from '../../../core/profile.js'
import { project, rowsOf, unionTracks } from '../../../core/tracks.js'
import type { ReadSignals } from '../../../counting/read-vectors.js'

function finiteOrNaN(value: number): number {
  return Number.isFinite(value) ? value : NaN
}

function larger(a: number, b: number): number {
  return Number.isNaN(a) || b > a ? b : a
}

/** By reference, then strand. `profiles` has at most one of each signal, over the same references. */
export function listedPositions(
  profiles: readonly Profile[],
  isWanted: (reference: number, position: number) => boolean,
): ListedPositions[] {
  const tracks = unionTracks(profiles.map((profile) => profile.tracks))
  const [stops, mutations] = (['stop', 'mutation'] as const).map((signal) => {
    const profile = profiles.find((one) => one.signal === signal)
    return profile && project(profile.reactivity, profile.tracks.segments, tracks.segments, { fill: NaN })
  })
  const rows = rowsOf(tracks).map(({ reference, strand, segments }): ListedPositions => {
    const slots: number[] = []
    const positions: number[] = []
    for (const { start, end, offset } of segments) {
      for (let slot = offset; slot < offset + end - start; slot++) {
        if (!Number.isFinite(stops?.[slot]) && !Number.isFinite(mutations?.[slot])) continue
        if (!isWanted(reference, start + slot - offset)) continue
        slots.push(slot)
        positions.push(start + slot - offset + 1)
      }
    }
    const stop = Float64Array.from(slots, (slot) => finiteOrNaN(stops?.[slot] ?? NaN))
    const mutation = Float64Array.from(slots, (slot) => finiteOrNaN(mutations?.[slot] ?? NaN))
    const reactivity = stop.map((value, at) => larger(value, mutation[at]!))
    return { reference, strand, positions: Int32Array.from(positions), stop, mutation, reactivity }
  })
  return rows.filter((row) => row.positions.length > 0).sort((a, b) => a.reference - b.reference)
}

/** The share of the packed signals that lies on strands with no listed position. NaN without any signal. */
export function unlistedShare(signals: ReadSignals, rows: readonly ListedPositions[]): number {
  const listed = new Set(rows.map(({ reference, strand }) => strand + reference))
  const sizeOf = (some: ReadSignals): number => some.reduce((sum, { words }) => sum + words.length, 0)
  return sizeOf(signals.filter(({ reference, strand }) => !listed.has(strand + reference))) / sizeOf(signals)
}
