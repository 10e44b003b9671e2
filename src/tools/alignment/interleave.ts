import { createReadStream, createWriteStream } from 'node:fs'
import { pipeline } from 'node:stream/promises'
import { lineBatches } from './lines.js'

const LINES_PER_READ = 4

async function* interleaved(first: string, second: string): AsyncGenerator<Buffer> {
  const batchesOfMates = lineBatches(createReadStream(second))
  let lines: string[] = []
  let linesOfMates: string[] = []
  for await (const batch of lineBatches(createReadStream(first))) {
    lines = lines.concat(batch)
    const whole = lines.length - (lines.length % LINES_PER_READ)
    while (linesOfMates.length < whole) {
      const next = await batchesOfMates.next()
      if (next.done) throw new Error('A shard has fewer second mates than first ones.')
      linesOfMates = linesOfMates.concat(next.value)
    }
    let text = ''
    for (let i = 0; i < whole; i += LINES_PER_READ) {
      for (const from of [lines, linesOfMates]) text += `${from[i]}\n${from[i + 1]}\n+\n${from[i + 3]}\n`
    }
    yield Buffer.from(text, 'latin1')
    lines = lines.slice(whole)
    linesOfMates = linesOfMates.slice(whole)
  }
  await batchesOfMates.return(undefined)
}

/** Writes the reads of two plain FASTQ files in turn. */
export function interleave(first: string, second: string, path: string): Promise<void> {
  return pipeline(interleaved(first, second), createWriteStream(path))
}
