// Which samples are compared, and how. The defaults follow the mode, which may in turn be left to the files.
import { type Mode, MODES, type TestName } from '../../analysis/comparison/modes.js'
import type { PerGroup } from '../../core/comparison.js'
import { InputError } from '../../core/errors.js'
import type { Signal } from '../../core/profile.js'
import type { Range } from '../../core/references.js'
import { conflict } from '../conflicts.js'
import { type ResolvedRequest, resolveRequest } from '../resolve.js'
import { compareSchema } from './schema.js'

/** The smallest tail that 1,000 shuffles can measure. */
const LEAST_DIFFSCAN_ALPHA = 0.001

type ResolvedCompareRequest = ResolvedRequest<typeof compareSchema>

/** An option that does not apply to the mode or the test is null. */
export interface Design {
  mode: Mode | 'correlation'
  test: TestName | null
  alpha: number | null
  minFold: number | null
}

/** What a request says of the design of two groups, and the number of samples in each. */
export interface AskedDesign {
  mode?: Mode
  test?: TestName
  alpha?: number
  minFold?: number
  sizes: number[]
}

export interface CompareJobOptions extends Design {
  /** Null leaves it to the files. */
  signal: Signal | null
  minDepth: number
  regions: Range[]
  mask: Range[]
  figures: boolean
}

function missing(field: string, message: string): InputError {
  return new InputError('REQUEST_INVALID', { message, details: { fields: [field] } })
}

export function correlationDesign(request: ResolvedCompareRequest): Design {
  if (!request.options.profiles)
    throw missing('profiles', 'The correlation mode needs two or more "profiles".')
  request.refuseGiven(
    ['group1', 'group2', 'treated', 'untreated', 'test', 'alpha', 'minFold'],
    'on a correlation matrix of "profiles"',
  )
  return { mode: 'correlation', test: null, alpha: null, minFold: null }
}

/** The two fields that hold the request's groups. Both are given. */
export function groupFields(
  request: ResolvedCompareRequest,
): PerGroup<'group1' | 'group2' | 'treated' | 'untreated'> {
  const byRole = ['treated', 'untreated'].find(request.isGiven)
  const byNumber = ['group1', 'group2'].find(request.isGiven)
  if (byRole && byNumber) {
    throw conflict(
      byRole,
      `"${byRole}" cannot be given with "${byNumber}". Give "treated" and "untreated", or "group1" and "group2".`,
    )
  }
  const fields = byRole ? (['treated', 'untreated'] as const) : (['group1', 'group2'] as const)
  const [first, second] = fields
  request.refuseGiven(
    ['profiles'],
    `in the mode ${request.options.mode}, which compares "${first}" with "${second}"`,
  )
  const absent = fields.find((field) => !request.isGiven(field))
  if (!absent) return fields
  throw missing(
    absent,
    `"${absent}" is missing. Give "${first}" and "${second}", or "profiles" for only a correlation matrix.`,
  )
}

export function askedDesign(
  { options, isGiven }: ResolvedCompareRequest,
  mode: Mode | undefined,
  sizes: number[],
): AskedDesign {
  const given = <Name extends 'test' | 'alpha' | 'minFold'>(
    name: Name,
  ): NonNullable<Design[Name]> | undefined =>
    isGiven(name) ? (options[name] as NonNullable<Design[Name]>) : undefined
  return { mode, test: given('test'), alpha: given('alpha'), minFold: given('minFold'), sizes }
}

function chooseMode({ mode: asked, test, sizes }: AskedDesign): Mode {
  const hasTest = (mode: Mode): boolean => MODES[mode].tests.some((name) => name === (test ?? name))
  const suitsSizes = (mode: Mode): boolean => sizes.every((size) => size > 1 === MODES[mode].replicates)
  const withTest = (Object.keys(MODES) as Mode[]).filter(hasTest)
  const mode = asked ?? withTest.find(suitsSizes) ?? withTest[0]!
  if (!hasTest(mode)) {
    throw conflict(
      'test',
      `The mode ${mode} has the tests ${MODES[mode].tests.join(', ')}. For ${test}, use the mode ${withTest.join(' or ')}.`,
    )
  }
  if (suitsSizes(mode)) return mode
  const wanted = MODES[mode].replicates ? 'two or more samples' : 'exactly one sample'
  throw conflict(
    'mode',
    `The mode ${mode} takes ${wanted} in each group, but they have ${sizes.join(' and ')}. ` +
      'Give one sample in each group, or two or more in each, with a mode and a test that suit them.',
  )
}

/** Settles the mode, gives the other options that mode's defaults, and refuses those that do not suit it. */
export function groupDesign(asked: AskedDesign): Design & { test: TestName } {
  const { sizes, ...given } = asked
  const mode = chooseMode(asked)
  const request = resolveRequest(compareSchema, { ...given, mode })
  const { test, alpha, minFold } = request.options
  if (mode !== 'mod-vs-unmod')
    request.refuseGiven(['minFold'], `in the mode ${mode}, which writes every position`)
  if (test === 'deltashape') request.refuseGiven(['alpha'], 'on deltashape, which has no p-values')
  if (test === 'diffscan' && alpha! < LEAST_DIFFSCAN_ALPHA) {
    throw conflict(
      'alpha',
      `diffscan's 1,000 shuffles cannot measure an alpha below ${LEAST_DIFFSCAN_ALPHA}. Raise it.`,
    )
  }
  if (test === 'wilcoxon' && sizes[0] !== sizes[1]) {
    throw conflict(
      'test',
      `wilcoxon pairs samples by order, but the groups have ${sizes.join(' and ')}. Use mann-whitney.`,
    )
  }
  return { mode, test: test!, alpha, minFold }
}

/** The design if the files turn out to be profiles, where a mode that takes counts was only a guess. */
export function designForProfiles(asked: AskedDesign): Design {
  return groupDesign({ ...asked, mode: asked.sizes[0]! > 1 ? 'reactivity-groups' : 'reactivity-results' })
}
