// Mistakes that are planted, one at a time, in experiments that are otherwise sound.
import { type Design, type Simulation, variantIn } from './designs.js'
import type { ProfileRequest } from './outcomes.js'
import { withEmptyReferences, withMatesRenamed, withOtherFasta, withShiftedFasta } from './spoiled-files.js'

export interface Mistake {
  name: string
  /** The check that must report it, and what its message or its cause must say. Null if the job must cure it. */
  expected: { check: string; says: RegExp } | null
  /** What it needs of a design. */
  suits: (design: Design) => boolean
  /** `auto`, the options that an expert would give, or each in turn. */
  under: 'auto' | 'expert' | 'either'
  /** Changes to the simulation. */
  simulated?: (simulation: Simulation) => Simulation
  /** Changes to the request, for which it may write files to the simulation's folder. */
  requested?: (
    request: ProfileRequest,
    folder: string,
    simulation: Simulation,
  ) => ProfileRequest | Promise<ProfileRequest>
}

const controlled = ({ hasControl }: Design): boolean => hasControl
const mutational = ({ signal }: Design): boolean => signal === 'mutation'
const ofStops = ({ signal }: Design): boolean => signal === 'stop'
const mutationalAlone = (design: Design): boolean => mutational(design) && !design.hasControl
const unprobed = (): Simulation => ({ unpairedRate: 0 })
const withVariant = (simulation: Simulation): Simulation => ({ variants: [variantIn(simulation, 0.46)] })
const counting = (changes: object) => (request: ProfileRequest) => ({
  counting: { ...request.counting, ...changes },
})

export const MISTAKES: Mistake[] = [
  {
    name: 'The FASTA of another RNA',
    expected: { check: 'reference', says: /FASTA/ },
    suits: () => true,
    under: 'either',
    requested: withOtherFasta,
  },
  {
    name: 'A FASTA shifted by one base',
    expected: { check: 'reference', says: /FASTA/ },
    suits: () => true,
    under: 'either',
    requested: withShiftedFasta,
  },
  {
    name: 'An unprobed sample, with a control',
    expected: { check: 'signalAboveBackground', says: /reagent|unprobed/ },
    suits: controlled,
    under: 'either',
    simulated: unprobed,
  },
  {
    name: 'An unprobed sample, with no control',
    expected: { check: 'probed', says: /unprobed/ },
    suits: (design) => !design.hasControl,
    under: 'either',
    simulated: unprobed,
  },
  {
    name: 'The same file as treated and untreated',
    expected: { check: 'sameFile', says: /two conditions|same/ },
    suits: controlled,
    under: 'either',
    requested: ({ treated }) => ({ untreated: treated }),
  },
  {
    name: 'Treated and untreated swapped',
    expected: { check: 'signalAboveBackground', says: /swapped/ },
    suits: controlled,
    under: 'either',
    requested: ({ treated, untreated }) => ({ treated: untreated, untreated: treated }),
  },
  {
    name: 'A 46% variant, with no control',
    expected: { check: 'variants', says: /variant/ },
    // Under dms-map a variant at G or U has no value, and so does no harm.
    suits: (design) => mutationalAlone(design) && design.probe === 'shape',
    under: 'expert',
    simulated: withVariant,
  },
  {
    name: 'The same under `auto`, which must mask it',
    expected: null,
    suits: (design) => mutationalAlone(design) && design.probe === 'shape',
    under: 'auto',
    simulated: withVariant,
  },
  {
    name: '490 of 500 references without reads',
    expected: { check: 'coverage', says: /490/ },
    suits: (design) => mutational(design) && design.priming === 'amplicon',
    under: 'either',
    simulated: ({ reads }) => ({ references: 10, reads: 7 * reads, sorted: false }),
    requested: withEmptyReferences,
  },
  {
    name: 'A stop library under `shape-map`',
    expected: { check: 'signal', says: /rt-stop/ },
    suits: (design) => ofStops(design) && design.probe === 'shape',
    under: 'expert',
    requested: () => ({ preset: 'shape-map' }),
  },
  {
    name: 'A mutational library under `rt-stop`',
    expected: { check: 'signal', says: /shape-map/ },
    suits: (design) => mutational(design) && design.probe === 'shape',
    under: 'expert',
    requested: () => ({ preset: 'rt-stop' }),
  },
  {
    name: 'A stop library on the wrong strand',
    expected: { check: 'strand', says: /counting\.library/ },
    suits: ofStops,
    under: 'expert',
    requested: (request, _, { library }) =>
      counting({ library: library === 'forward' ? 'reverse' : 'forward' })(request),
  },
  {
    name: 'A stop library read only from the primer',
    expected: { check: 'strand', says: /antisense/ },
    suits: ({ priming, library }) => priming === 'gene-specific' && library === 'reverse',
    under: 'either',
    simulated: () => ({ paired: false }),
  },
  {
    name: 'DMS under `shape-map`',
    expected: { check: 'probe', says: /dms-map/ },
    suits: (design) => mutational(design) && design.probe === 'dms',
    under: 'expert',
    requested: () => ({ preset: 'shape-map' }),
  },
  {
    name: 'SHAPE under `dms-map`',
    expected: { check: 'probe', says: /shape-map/ },
    suits: (design) => mutational(design) && design.probe === 'shape',
    under: 'expert',
    requested: () => ({ preset: 'dms-map' }),
  },
  {
    name: 'A random primer left untrimmed',
    expected: { check: 'randomPrimer', says: /randomPrimerLength/ },
    suits: (design) => mutational(design) && /^random \d/.test(design.priming),
    under: 'expert',
    requested: counting({ randomPrimerLength: 0 }),
  },
  {
    name: 'Primer sites left untrimmed',
    expected: { check: 'primers', says: /counting\.primers/ },
    suits: (design) => mutational(design) && !design.priming.startsWith('random'),
    under: 'expert',
    requested: counting({ primers: [] }),
  },
  {
    name: 'Mates that are never found',
    expected: { check: 'mates', says: /mate/ },
    suits: () => true,
    under: 'either',
    simulated: () => ({ paired: true }),
    requested: withMatesRenamed,
  },
  {
    name: '60% duplicates, flagged and counted',
    expected: { check: 'duplicates', says: /counting\.duplicates/ },
    suits: ({ priming }) => priming.startsWith('random'),
    under: 'expert',
    simulated: () => ({ duplicateShare: 0.6 }),
  },
]
