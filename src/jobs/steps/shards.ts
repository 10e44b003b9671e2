// The scan of a large file. In each pass, a task scans each shard, and one gathers them. If the shards have left many
// reads without their mates, it first adds tasks that pair those. It then merges all parts, and ends or repeats.
import { NeedsBatches } from '../../core/batches.js'
import { InputError } from '../../core/errors.js'
import type { InputFault } from '../../core/summary.js'
import { leftBytes, type LeftMates } from '../../counting/scan/left-mates.js'
import { beginPass, FIRST_PASS, type PassState } from '../../counting/scan/passes.js'
import { pairLeftMates, scanShard, type ScannedShard } from '../../counting/scan/scanner.js'
import { MATE_PARTS } from '../../counting/scan/spilled-mates.js'
import { type ScanTotals, summedTotals } from '../../counting/scan/totals.js'
import type { Tally } from '../../counting/tallies/tally.js'
import { readBundle, writeBundle } from '../../engine/bundle.js'
import type { JobFile, TaskContext, TaskKind, TaskRef } from '../../engine/task.js'
import { splitAlignments } from '../../formats/alignments.js'
import { MissedCut, type ShardRange } from '../../formats/record-batch.js'
import { scanFile, withCounter } from './run-scan.js'
import type { FileScanArgs, ScanDefinition, Scanned } from './scan-definition.js'

type Context = TaskContext<unknown>

interface PassArgs<Args> {
  scan: Args
  state: PassState
}

/** What a shard or a share of the left mates came to. */
interface Part {
  totals: ScanTotals
  tally: JobFile
}

type Shard = Part & ScannedShard & { mates: JobFile }

/** The tally had too many positions, so the file is counted in batches of references, and not in shards. */
type TooLarge = { needsBatches: true }

/** A shard that follows a missed cut may seem damaged, so its fault counts only once those before it are whole. */
type ShardOutput = Shard | { fault: InputFault } | { missedCut: true } | TooLarge

interface PlannedShard {
  range: ShardRange
  task: TaskRef<ShardOutput>
}

export interface ShardArgs<Args> extends PassArgs<Args> {
  range: ShardRange
  part: number
}

export interface PairArgs<Args> extends PassArgs<Args> {
  shards: TaskRef<ShardOutput>[]
  share: number
  count: number
}

export interface GatherArgs<Args> extends PassArgs<Args> {
  shards: PlannedShard[]
  /** Null until they have been added. */
  pairings: TaskRef<Part | TooLarge>[] | null
}

export interface ShardedScan<Args extends FileScanArgs, Data> extends ScanDefinition<Args, Data> {
  checksumTask: TaskKind<{ file: JobFile }, void>
  shardTask: TaskKind<ShardArgs<Args>, ShardOutput>
  pairTask: TaskKind<PairArgs<Args>, Part | TooLarge>
  gatherTask: TaskKind<GatherArgs<Args>, Scanned<Data>>
}

/** The mates that a task pairs take about a third of the time of a shard with as many bytes. */
const MATE_BYTES_PER_SHARD_BYTE = 0.5

function addShard<Args extends FileScanArgs>(
  { shardTask }: ShardedScan<Args, unknown>,
  pass: PassArgs<Args>,
  range: ShardRange,
  part: number,
  context: Context,
): PlannedShard {
  return { range, task: context.add(shardTask, { ...pass, range, part }, { bytes: range.to - range.from }) }
}

function addPass<Args extends FileScanArgs, Data>(
  definition: ShardedScan<Args, Data>,
  pass: PassArgs<Args>,
  ranges: readonly ShardRange[],
  context: Context,
  after: TaskRef[] = [],
): TaskRef<Scanned<Data>> {
  const shards = ranges.map((range, part) => addShard(definition, pass, range, part, context))
  return context.add(definition.gatherTask, { ...pass, shards, pairings: null }, { after })
}

/** The file's checksum may not have been tested yet, and a stored copy that is damaged must not pass for bad input. */
async function unlessDamaged<Result>(
  file: JobFile,
  context: Context,
  work: Promise<Result>,
): Promise<Result> {
  try {
    return await work
  } catch (error) {
    await context.open(file, 'now')
    throw error
  }
}

/**
 * Adds the tasks of at most `count` shards, or scans the file here if it cannot be split. The file's checksum takes
 * as long as a sixteenth of its scan, so a task tests it beside the shards, and their merge waits for that.
 */
export async function splitScan<Args extends FileScanArgs, Data>(
  definition: ShardedScan<Args, Data>,
  args: Args,
  count: number,
  context: Context,
): Promise<Scanned<Data> | TaskRef<Scanned<Data>>> {
  const { alignments: file } = args
  const ranges = await unlessDamaged(
    file,
    context,
    splitAlignments(await context.open(file, 'elsewhere'), count),
  )
  if (ranges.length < 2) {
    await context.open(file, 'now')
    return scanFile(definition, args, context)
  }
  const checksum = context.add(definition.checksumTask, { file })
  return addPass(definition, { scan: args, state: FIRST_PASS }, ranges, context, [checksum])
}

/** A tally can be large, and only the merge needs it, so it is no part of a task's output. */
async function keepTally(tally: Tally, context: Context): Promise<JobFile> {
  const path = context.filePath('tally')
  await writeBundle(path, tally.save())
  return context.keepFile(path, { name: 'tally' })
}

function asTooLarge(error: unknown): TooLarge {
  if (error instanceof NeedsBatches) return { needsBatches: true }
  throw error
}

export function countShard<Args extends FileScanArgs>(
  definition: ShardedScan<Args, unknown>,
  { scan, state, range, part }: ShardArgs<Args>,
  context: Context,
): Promise<ShardOutput> {
  const counting = withCounter(definition, scan, context, async ({ counter }): Promise<ShardOutput> => {
    const { tally } = beginPass(counter, state, part)
    const matesPath = context.filePath('mates')
    try {
      const scanned = await scanShard(counter.plan, tally, { range, matesPath }, (fraction, reads) =>
        context.onProgress({ fraction, reads }),
      )
      const mates = await context.keepFile(matesPath, { name: 'mates', checksOwnBytes: true })
      return { ...scanned, mates, tally: await keepTally(tally, context) }
    } catch (error) {
      if (error instanceof NeedsBatches) return { needsBatches: true }
      if (error instanceof MissedCut) return { missedCut: true }
      if (!(error instanceof InputError) || part === 0) throw error
      return { fault: { code: error.code, message: error.message, details: error.details } }
    }
  })
  return unlessDamaged(scan.alignments, context, counting)
}

/** Records are numbered within their shard, so each shard's numbers go on from those before it. */
function firstSerials(shards: readonly Shard[]): number[] {
  let seen = 0
  return shards.map(({ totals }) => (seen += totals.seen) - totals.seen)
}

async function openLeftMates(
  shards: readonly Shard[],
  context: Context,
): Promise<(LeftMates & Pick<Shard, 'stems'>)[]> {
  const serials = firstSerials(shards)
  return Promise.all(
    shards.map(async ({ mates, mateIndex, stems }, i) => {
      const { path } = await context.open(mates)
      return { path, index: mateIndex, firstSerial: serials[i]!, stems }
    }),
  )
}

export async function pairMates<Args extends FileScanArgs>(
  definition: ShardedScan<Args, unknown>,
  { scan, state, shards, share, count }: PairArgs<Args>,
  context: Context,
): Promise<Part | TooLarge> {
  const scanned = (await Promise.all(shards.map((shard) => context.load(shard)))) as Shard[]
  const left = await openLeftMates(scanned, context)
  return withCounter(definition, scan, context, async ({ counter }) => {
    const { tally } = beginPass(counter, state, shards.length + share)
    const totals = pairLeftMates(counter.plan, tally, left, { share, count }, (fraction) =>
      context.onProgress({ fraction }),
    )
    return { totals, tally: await keepTally(tally, context) }
  }).catch(asTooLarge)
}

/** A power of two, so that each task has as many of the parts. It is 0 if the mates are too few for tasks of their own. */
function pairingCount(shards: readonly Shard[], fileBytes: number): number {
  const bytes = shards.reduce((sum, { mateIndex }) => sum + leftBytes(mateIndex), 0)
  const wanted = Math.min(
    bytes / (MATE_BYTES_PER_SHARD_BYTE * (fileBytes / shards.length)),
    shards.length,
    MATE_PARTS,
  )
  return wanted > 1 ? 2 ** Math.round(Math.log2(wanted + 0.5)) : 0
}

/** Scans a shard whose end was no record's again, as one with the next. */
function joinAfterMissedCut<Args extends FileScanArgs, Data>(
  definition: ShardedScan<Args, Data>,
  { scan, state, shards }: GatherArgs<Args>,
  missed: number,
  context: Context,
): TaskRef<Scanned<Data>> {
  const { to, toOffset } = shards[missed + 1]!.range
  const range = { ...shards[missed]!.range, to, toOffset }
  const joined = addShard(definition, { scan, state }, range, missed, context)
  const rest = shards.toSpliced(missed, 2, joined)
  return context.add(definition.gatherTask, { scan, state, shards: rest, pairings: null })
}

function merge<Args extends FileScanArgs, Data>(
  definition: ShardedScan<Args, Data>,
  { scan, state, shards }: GatherArgs<Args>,
  scanned: readonly Shard[],
  paired: readonly Part[],
  context: Context,
): Promise<Scanned<Data> | TaskRef<Scanned<Data>>> {
  return withCounter(definition, scan, context, async ({ counter, report }) => {
    const pass = beginPass(counter, state)
    const parts = [...scanned, ...paired]
    const totals = parts.map((part) => part.totals)
    if (paired.length === 0) {
      const left = await openLeftMates(scanned, context)
      totals.push(pairLeftMates(counter.plan, pass.tally, left, { share: 0, count: 1 }, () => undefined))
    }
    const serials = firstSerials(scanned)
    for (const [i, { tally }] of parts.entries())
      pass.tally.merge(await readBundle((await context.open(tally)).path), serials[i] ?? 0)
    const finished = pass.finish(totals.reduce(summedTotals))
    if (!('next' in finished)) return report(finished)
    const ranges = shards.map(({ range }) => range)
    return addPass(definition, { scan, state: finished.next }, ranges, context)
  })
}

export async function gatherShards<Args extends FileScanArgs, Data>(
  definition: ShardedScan<Args, Data>,
  args: GatherArgs<Args>,
  context: Context,
): Promise<Scanned<Data> | TaskRef<Scanned<Data>>> {
  const { scan, state, shards, pairings } = args
  const scanned: Shard[] = []
  for (const { task } of shards) {
    const output = await context.load(task)
    if ('fault' in output) throw new InputError(output.fault.code, output.fault)
    if ('missedCut' in output) return joinAfterMissedCut(definition, args, scanned.length, context)
    if ('needsBatches' in output) return scanFile(definition, scan, context)
    scanned.push(output)
  }
  const count = pairings ? 0 : pairingCount(scanned, scan.alignments.size)
  if (count === 0) {
    const paired = await Promise.all((pairings ?? []).map((task) => context.load(task)))
    const merged = paired.every((part) => 'tally' in part)
      ? await merge(definition, args, scanned, paired, context).catch(asTooLarge)
      : null
    return merged && !('needsBatches' in merged) ? merged : scanFile(definition, scan, context)
  }
  const tasks = shards.map(({ task }) => task)
  const added = Array.from({ length: count }, (_, share) =>
    context.add(definition.pairTask, { scan, state, shards: tasks, share, count }),
  )
  return context.add(definition.gatherTask, { ...args, pairings: added })
}
