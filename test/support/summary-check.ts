import { Ajv2020 } from 'ajv/dist/2020.js'
import { findLocalFile } from '../../src/engine/local/files.js'
import { prepareJob } from '../../src/engine/prepare.js'
import { loadJobType } from '../../src/engine/registry.js'
import { commonFields } from '../../src/options/fields.js'
import { fileFields } from '../../src/options/schema-walk.js'

const ajv = new Ajv2020({ strict: false, validateSchema: false })
const validators = new Map()

/** A published schema is open. Closed, it also shows a field that it fails to describe. */
function closed(schema) {
  return JSON.parse(
    JSON.stringify(schema, (_, part) =>
      part?.type === 'object' && part.properties ? { additionalProperties: false, ...part } : part,
    ),
  )
}

/** The request that a caller makes of a summary: the fields of the first request that name files, and the options. */
export async function requestFromSummary(type, request, summary) {
  const { schema } = await loadJobType(type)
  const fields = fileFields(schema, request).map(({ keys }) => keys[0])
  return { ...Object.fromEntries(fields.map((field) => [field, request[field]])), ...summary.options }
}

/** Throws unless the summary is as its schema says, and its options are accepted as a request. */
export async function checkSummary(type, request, summary) {
  const definition = await loadJobType(type)
  if (!validators.has(type)) validators.set(type, ajv.compile(closed(definition.summarySchema)))
  const validate = validators.get(type)
  if (!validate(summary))
    throw new Error(
      `The ${type} summary departs from its schema: ${JSON.stringify(validate.errors.slice(0, 5))}`,
    )
  const stray = Object.keys(commonFields).filter((field) => field in summary.options)
  if (stray.length > 0) throw new Error(`The options of a ${type} summary have ${stray.join()}.`)
  await prepareJob(definition, await requestFromSummary(type, request, summary), findLocalFile).catch(
    (error) => {
      throw new Error(`The options of a ${type} summary are refused as a request: ${error.message}`)
    },
  )
}
