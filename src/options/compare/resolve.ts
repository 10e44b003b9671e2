import { type Mode, MODES, type TestName } from '../../analysis/comparison/modes.js'
import { InputError } from '../../core/errors.js'
import type { Signal } from '../../core/profile.js'
import type { Range } from '../../core/references.js'
import { conflict, refuseUnused } from '../conflicts.js'
import type { CompareRequest } from './schema.js'

/** The smallest tail that 1,000 shuffles can measure. */
const LEAST_DIFFSCAN_ALPHA = 0.001

/** An option that does not apply to the mode or the test is null, as is a signal left to the files. */
export interface CompareJobOptions {
  mode: Mode | 'correlation'
  test: TestName | null
  signal: Signal | null
  alpha: number | null
  minDepth: number
  minFold: number | null
  regions: Range[]
  mask: Range[]
  figures: boolean
}

type Design = Pick<CompareJobOptions, 'mode' | 'test' | 'alpha' | 'minFold'>

function missing(field: string, message: string): InputError {
  return new InputError('REQUEST_INVALID', { message, details: { fields: [field] } })
}

function correlationOnly(request: CompareRequest): Design {
  if (!request.profiles) throw missing('profiles', 'The correlation mode needs two or more "profiles".')
  refuseUnused(
    request,
    ['group1', 'group2', 'test', 'alpha', 'minFold'],
    'on a correlation matrix of "profiles"',
  )
  return { mode: 'correlation', test: null, alpha: null, minFold: null }
}

function chooseMode(asked: Mode | undefined, test: TestName | undefined, sizes: number[]): Mode {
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

function twoGroups(request: CompareRequest, asked: Mode | undefined): Design {
  refuseUnused(request, ['profiles'], `in the mode ${asked}, which compares "group1" with "group2"`)
  const sizes = (['group1', 'group2'] as const).map((field) => {
    const group = request[field]
    if (group) return group.length
    throw missing(
      field,
      `"${field}" is missing. Give "group1" and "group2", or "profiles" for only a correlation matrix.`,
    )
  })
  const mode = chooseMode(asked, request.test, sizes)
  const { test = MODES[mode].tests[0], alpha = 0.05, minFold = 2 } = request
  if (mode !== 'mod-vs-unmod')
    refuseUnused(request, ['minFold'], `in the mode ${mode}, which writes every position`)
  if (test === 'deltashape') refuseUnused(request, ['alpha'], 'on deltashape, which has no p-values')
  if (test === 'diffscan' && alpha < LEAST_DIFFSCAN_ALPHA) {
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
  return {
    mode,
    test,
    alpha: test === 'deltashape' ? null : alpha,
    minFold: mode === 'mod-vs-unmod' ? minFold : null,
  }
}

export function resolveOptions(request: CompareRequest): CompareJobOptions {
  const { mode = request.profiles && 'correlation', signal = null, minDepth = 10, figures = true } = request
  const design = mode === 'correlation' ? correlationOnly(request) : twoGroups(request, mode)
  const { regions = [], mask = [] } = request
  return { ...design, signal, minDepth, regions, mask, figures }
}

/** The options if the files turn out to be profiles, where a mode that takes counts was only a guess. */
export function optionsForProfiles(request: CompareRequest): CompareJobOptions {
  const mode = request.group1!.length > 1 ? 'reactivity-groups' : 'reactivity-results'
  return resolveOptions({ ...request, mode })
}
