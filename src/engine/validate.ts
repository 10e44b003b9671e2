import { Errors, type Static, type TSchema, type ValueError, ValueErrorType } from '../core/typebox.js'
import { InputError } from '../core/errors.js'
import { formatCount, quote, suggest } from '../core/wording.js'
import { fieldName, variantsOf } from '../options/schema-walk.js'

const MOST_PROBLEMS = 10

interface Problem {
  field: string
  message: string
  unknown: boolean
}

function keysOf(pointer: string): string[] {
  return pointer
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'))
}

function firstErrors(errors: Iterable<ValueError>): ValueError[] {
  const first: ValueError[] = []
  for (const error of errors) if (first.push(error) === 5 * MOST_PROBLEMS) break
  return first
}

/** A failed union is explained by the variant that the value was evidently meant to be. */
function narrow(error: ValueError): ValueError[] {
  if (error.type !== ValueErrorType.Union) return [error]
  const isWrongVariant = (inner: ValueError): boolean =>
    inner.type === ValueErrorType.Literal ||
    (inner.path === error.path && !/M(in|ax)|Pattern/.test(ValueErrorType[inner.type]))
  const [meant] = error.errors
    .map(firstErrors)
    .filter((errors) => !errors.some(isWrongVariant))
    .sort((a, b) => a.length - b.length)
  return meant ? meant.flatMap(narrow) : [error]
}

function describeSchema(schema: TSchema): string {
  if (schema.enum) return `one of ${(schema.enum as string[]).join(', ')}`
  if (schema.const !== undefined) return JSON.stringify(schema.const)
  const tags = Object.entries<TSchema>(schema.properties ?? {}).filter(
    ([, field]) => field.const !== undefined,
  )
  if (tags.length > 0)
    return `an object with ${tags.map(([key, tag]) => `${key} ${describeSchema(tag)}`).join(', ')}`
  const names: Record<string, string> = {
    integer: 'a whole number',
    boolean: 'true or false',
    array: 'a list',
  }
  return (
    names[schema.type] ??
    (schema.type === 'null' ? 'null' : `${schema.type === 'object' ? 'an' : 'a'} ${schema.type}`)
  )
}

/** Fields that other job types or tools name otherwise. The nearest spelling would mislead: `untreated` is not `treated`. */
const SYNONYMS = [
  ['untreated', 'control', 'group2', 'nomod'],
  ['treated', 'group1', 'mod'],
  ['minMapq', 'minQuality'],
  ['algorithm', 'model', 'method'],
  ['seed', 'randomState'],
  ['minDepth', 'blankCutoff', 'depthThreshold'],
  ['maxBackground', 'snpCutoff'],
  ['maxEdits', 'maxHamming'],
  ['minBaseQuality', 'minBaseQual', 'minPhred'],
  ['normalization', 'norm'],
  ['alpha', 'sig'],
  ['signal', 'signalType'],
  ['reference', 'geneId'],
  ['bases', 'reactiveBases'],
]

function hintFor(typed: string, fields: Record<string, TSchema>): string {
  const known = Object.keys(fields).filter((name) => !fields[name]!.deprecated)
  const synonyms = SYNONYMS.find((names) => names.includes(typed)) ?? []
  const meant = [
    ...known
      .filter((name) =>
        variantsOf(fields[name]!).some(({ properties = {} }) => Object.hasOwn(properties, typed)),
      )
      .map((name) => `${name}.${typed}`),
    ...known.filter((name) => synonyms.includes(name)),
  ]
  if (meant.length > 0) return ` Did you mean ${meant.map(quote).join(' or ')}?`
  return suggest(typed, known) || (known.length > 0 ? ` The fields there are ${known.join(', ')}.` : '')
}

const items = (count: number): string => (count === 1 ? '1 item' : `${formatCount(count)} items`)

/** Completes "it must", for each bound that TypeBox names. */
const BOUNDS: Record<string, (schema: TSchema) => string> = {
  Minimum: ({ minimum }) => `be at least ${minimum}`,
  Maximum: ({ maximum }) => `be at most ${maximum}`,
  ExclusiveMinimum: ({ exclusiveMinimum }) => `be above ${exclusiveMinimum}`,
  ExclusiveMaximum: ({ exclusiveMaximum }) => `be below ${exclusiveMaximum}`,
  MultipleOf: ({ multipleOf }) => `be a multiple of ${multipleOf}`,
  ArrayMinItems: ({ minItems }) => `have at least ${items(minItems)}`,
  ArrayMaxItems: ({ maxItems }) => `have at most ${items(maxItems)}`,
  ArrayUniqueItems: () => 'have no item twice',
  ObjectMinProperties: ({ minProperties }) => `have at least ${items(minProperties)}`,
  ObjectMaxProperties: ({ maxProperties }) => `have at most ${items(maxProperties)}`,
  StringMinLength: ({ minLength }) =>
    minLength === 1 ? 'not be empty' : `have at least ${minLength} characters`,
  StringMaxLength: ({ maxLength }) => `have at most ${formatCount(maxLength)} characters`,
  StringPattern: ({ pattern }) => `match ${pattern}`,
}

function explain(error: ValueError, subject: string): Problem {
  const keys = keysOf(error.path)
  const field = fieldName(keys)
  const name = field ? quote(field) : subject
  if (error.type === ValueErrorType.ObjectAdditionalProperties) {
    const hint = hintFor(keys.at(-1)!, error.schema.properties ?? {})
    return { field, unknown: true, message: `There is no field ${name}.${hint}` }
  }
  if (error.value === undefined) {
    return { field, unknown: false, message: `${name} is required. ${error.schema.description ?? ''}`.trim() }
  }
  const expected = BOUNDS[ValueErrorType[error.type].replace(/^(Integer|Number)(?=.)/, '')]?.(error.schema)
  const isPlain = typeof error.value !== 'object' || error.value === null
  const given = typeof error.value === 'string' ? quote(error.value) : JSON.stringify(error.value)
  const kinds = new Set(variantsOf(error.schema).map(describeSchema))
  const must = expected ?? `be ${[...kinds].join(' or ')}`
  const help = error.type === ValueErrorType.StringPattern ? (error.schema.description ?? '') : ''
  const message = `${name} must ${must}${isPlain ? `, but it is ${given}` : ''}. ${help}`.trim()
  return { field, unknown: false, message }
}

/** Checks a value as it stands: nothing is coerced, defaulted or dropped. */
export function validate<Schema extends TSchema>(
  schema: Schema,
  value: unknown,
  subject = 'The request',
): Static<Schema> {
  const explained = firstErrors(Errors(schema, value))
    .flatMap(narrow)
    .map((error) => explain(error, subject))
  if (explained.length === 0) return value as Static<Schema>
  const problems = [...new Map(explained.map((problem) => [problem.field, problem])).values()]
    .sort((a, b) => Number(b.unknown) - Number(a.unknown))
    .slice(0, MOST_PROBLEMS)
  throw new InputError(problems[0]!.unknown ? 'UNKNOWN_FIELD' : 'REQUEST_INVALID', {
    message: problems.map((problem) => problem.message).join(' '),
    details: { fields: problems.map((problem) => problem.field) },
  })
}
