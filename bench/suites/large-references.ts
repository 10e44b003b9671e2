import { join } from 'node:path'
import { writeText } from '../../src/formats/output.js'
import { Random } from '../../src/stats/random.js'
import { inputs, jobCommand, measureOnce, type Suite } from '../harness.js'
import { PERIOD, type ReferenceRecipe, writeReferences } from '../large-fasta.js'

const READ_LENGTH = 100

interface Recipe extends ReferenceRecipe {
  /** Reads fall on this many stretches, each on a reference of its own until those run out. */
  loci: number
  locusLength: number
  reads: number
}

const RECIPES: Record<string, Recipe> = {
  transcriptome: { references: 200_000, meanLength: 1500, loci: 4000, locusLength: 2500, reads: 400_000 },
  genome: { references: 10, meanLength: 100_000_000, loci: 20, locusLength: 3000, reads: 100_000 },
}

function makeExperiment(folder: string, recipe: Recipe): void {
  const { references, loci, locusLength, reads } = recipe
  const random = new Random(1)
  const { unit, lengths } = writeReferences(join(folder, 'reference.fa'), recipe, random)
  const stretches = Array.from({ length: loci }, (_, locus) => {
    const reference = (locus * 47) % references
    const length = Math.min(locusLength, lengths[reference]!)
    return { reference, start: random.below(lengths[reference]! - length + 1), length }
  })
  const twice = unit + unit
  for (const [name, mutatedShare] of Object.entries({ treated: 0.9, untreated: 0.1 })) {
    writeText(join(folder, `${name}.sam`), (output) => {
      lengths.forEach((length, reference) => output.text(`@SQ\tSN:r${reference}\tLN:${length}\n`))
      for (let read = 0; read < reads; read++) {
        const { reference, start, length } = stretches[read % loci]!
        const position = start + random.below(length - READ_LENGTH + 1)
        const bases = Buffer.from(twice.slice(position % PERIOD, (position % PERIOD) + READ_LENGTH))
        if (random.chance(mutatedShare)) bases.write('ACGT'[random.below(4)]!, random.below(READ_LENGTH))
        output.text(
          `q${read}\t0\tr${reference}\t${position + 1}\t60\t${READ_LENGTH}M\t*\t0\t0\t${bases.toString()}\t*\n`,
        )
      }
    })
  }
}

const suite: Suite = async (report) => {
  for (const [name, recipe] of Object.entries(RECIPES)) {
    const folder = await inputs(name, recipe, (unfinished) => makeExperiment(unfinished, recipe))
    const [reference, treated, untreated] = ['reference.fa', 'treated.sam', 'untreated.sam'].map((file) =>
      join(folder, file),
    )
    const requests = {
      count: { reference, alignments: [treated] },
      profile: { reference, treated: [treated], untreated: [untreated], reactivity: { minDepth: 5 } },
    }
    for (const [type, request] of Object.entries(requests)) {
      const { wall, peakMegabytes } = await measureOnce(jobCommand(type, request))
      report({ name: `${name}: ${type}, peak memory`, value: peakMegabytes, unit: 'MB', atMost: 2000 })
      report({ name: `${name}: ${type}`, value: wall, unit: 's' })
    }
  }
}

export default suite
