// The JSON bodies of the routes that submit no job. They are apart from their routes, so that a sandbox can load them.
import { Type } from '../src/core/typebox.js'
import { integer, optional, strictObject } from '../src/options/fields.js'
import { checksumField } from './schemas.js'

export const DAY_SECONDS = 86_400

const importBody = strictObject({
  path: Type.String({
    minLength: 1,
    maxLength: 4096,
    description: 'On the server: absolute, or from the first allowed directory.',
  }),
  name: optional(Type.String({ minLength: 1, description: 'Default: the last part of the path.' })),
  sha256: checksumField,
})

const expiresInSeconds = optional(
  integer('From 1 second to 90 days. Default: 1 day.', { minimum: 1, maximum: 90 * DAY_SECONDS }),
)
const fileLinkBody = strictObject({ expiresInSeconds })
const jobLinkBody = strictObject({
  artifact: optional(
    Type.String({ description: 'The name of one artifact, such as `report.html`. Default: the zip of all.' }),
  ),
  expiresInSeconds,
})

/** By operation id. */
export const BODY_SCHEMAS = { importFile: importBody, linkToFile: fileLinkBody, linkToJob: jobLinkBody }
