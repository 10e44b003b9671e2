// The usual generators need the compiler's JavaScript API, which TypeScript 7 does not have. So the routes are
// restated as one JSON Schema, in the shape that openapi-fetch takes, and json-schema-to-typescript compiles that.
import { compile } from 'json-schema-to-typescript'

type Json = Record<string, any>

const BANNER = '// Generated from openapi/openapi.json by `npm run openapi`. Do not edit.'
const ANY_SUMMARY = '#/components/schemas/Summary'

function record(properties: Json, required = Object.keys(properties)): Json {
  return { type: 'object', properties, required, additionalProperties: false }
}

function mapValues(object: Json, change: (value: Json) => unknown): Json {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]))
}

function parametersOf({ parameters = [] }: Json): Json {
  const places = mapValues({ path: {}, query: {}, header: {} }, () => record({}))
  for (const { in: place, name, schema, required, description } of parameters) {
    places[place].properties[name] = { ...schema, description }
    if (required) places[place].required.push(name)
  }
  return record(
    places,
    Object.keys(places).filter((place) => places[place].required.length > 0),
  )
}

function bodyOf({ content }: Json): Json {
  return record(content ? { content: record(mapValues(content, ({ schema }) => schema)) } : {})
}

function operationOf(operation: Json): Json {
  const { summary, requestBody, responses } = operation
  const parts = { parameters: parametersOf(operation), responses: record(mapValues(responses, bodyOf)) }
  return {
    ...record(requestBody ? { ...parts, requestBody: bodyOf(requestBody) } : parts),
    description: summary,
  }
}

/** Binary strings become `Blob`, and titles go, since each would become an exported name. */
function forTypeScript(key: string, value: any): unknown {
  if (key === 'title' && typeof value === 'string') return undefined
  // Programs read any field of the route's summary, which the union of all summaries would not let them.
  if (value?.anyOf?.at(-1)?.$ref === ANY_SUMMARY) return { $ref: ANY_SUMMARY }
  // A reference with anything beside it would be written out again, under a numbered name.
  if (value?.$ref && Object.keys(value).length > 1) {
    const { $ref, ...annotations } = value
    return { allOf: [{ $ref }], ...annotations }
  }
  return value?.format === 'binary' ? { tsType: 'Blob' } : value
}

export async function clientTypes({ paths, components }: Json): Promise<string> {
  const submissions = Object.entries<Json>(paths).flatMap(([path, { post }]) =>
    post?.operationId.startsWith('submit')
      ? [[path.split('/').at(-1), post.requestBody.content['application/json'].schema]]
      : [],
  )
  const summaries = submissions.map(([type, { $ref }]) => [
    type,
    { $ref: $ref.replace(/Request$/, 'Summary') },
  ])
  const schema = {
    ...record({
      paths: record(mapValues(paths, (operations) => record(mapValues(operations, operationOf)))),
      requests: record(Object.fromEntries(submissions)),
      summaries: record(Object.fromEntries(summaries)),
    }),
    definitions: components.schemas,
  }
  const plain = JSON.parse(
    JSON.stringify(schema, forTypeScript).replaceAll('#/components/schemas/', '#/definitions/'),
  )
  // With these bounds it would write every list as tuples.
  const types = await compile(plain, 'Api', {
    bannerComment: BANNER,
    ignoreMinAndMaxItems: true,
    style: { semi: false, singleQuote: true },
  })
  // openapi-fetch tells success from failure by numeric keys.
  return types.replace(/^( +)'(\d{3})':/gm, '$1$2:')
}
