import { openAsBlob, readFileSync } from 'node:fs'
import { beforeAll, describe, expect, test } from 'vitest'
import { simulateExperiment, TINY_SIMULATION, uploadExperiment } from '../support/experiment.js'
import { ranges, unknownKeys } from '../support/heavy-inputs.js'
import { isAlive, until } from '../support/processes.js'
import { scratchDir, scratchFile } from '../support/scratch.js'
import { startService } from '../support/service.js'

/** It makes any JSON too long for the API's own process, and changes nothing else. */
const PADDING = ' '.repeat(20_000)
const UNBALANCED = '>last\nGGGAAACCC\n(((....))\n'

let service, client, paths, request, reference
beforeAll(async () => {
  paths = await simulateExperiment(scratchDir(), { reads: 100 })
  service = await startService({ PROBEMILL_API_KEYS: 'lab:k' })
  client = service.as('k')
  request = await uploadExperiment(client, paths)
  reference = /^>(\S+)/.exec(readFileSync(paths.reference, 'utf8'))[1]
})

const send = (path, body, headers = {}) =>
  client.call('POST', path, { body, headers: { 'content-type': 'application/json', ...headers } })
const problemOf = ({ body: { requestId, ...problem } }) => problem

describe('a large body', () => {
  test('is refused exactly as a small one is', async () => {
    const profile = (change) => JSON.stringify({ ...request, ...change })
    const structures = [await client.upload(scratchFile('bad.db', UNBALANCED))]
    for (const [path, body, code] of [
      ['/v1/jobs/profile', '{"reads": 1,}', 'BODY_INVALID'],
      ['/v1/jobs/profile', '['.repeat(40) + ']'.repeat(40), 'BODY_INVALID'],
      ['/v1/jobs/profile', '', 'REQUEST_INVALID'],
      ['/v1/jobs/profile', unknownKeys(100), 'UNKNOWN_FIELD'],
      ['/v1/jobs/profile', profile({ reference: 'file_0' }), 'FILE_NOT_FOUND'],
      ['/v1/jobs/profile', profile({ treated: [request.reference] }), 'WRONG_FILE_FORMAT'],
      ['/v1/jobs/profile', profile({ webhook: service.url }), 'WEBHOOK_NOT_ALLOWED'],
      ['/v1/jobs/profile', profile({ structures }), 'STRUCTURE_INVALID'],
      ['/v1/files/import', unknownKeys(100), 'UNKNOWN_FIELD'],
      ['/v1/files/import', '{"path": "a.bam"}', 'IMPORT_NOT_ALLOWED'],
      [`/v1/files/${request.reference}/links`, '{"expiresInSeconds": 0}', 'REQUEST_INVALID'],
      ['/v1/jobs/job_0/links', '{"artefact": "a"}', 'UNKNOWN_FIELD'],
      ['/v1/jobs/job_0/cancel', '{', 'BODY_INVALID'],
      ['/v1/jobs/job_0/cancel', '{"any": 1}', 'JOB_NOT_FOUND'],
    ]) {
      const small = problemOf(await send(path, body))
      expect(small.code).toBe(code)
      expect(problemOf(await send(path, body + PADDING))).toEqual(small)
    }
  })

  test('becomes a job, whose repeat is recognised at any size', async () => {
    const body = JSON.stringify({ ...TINY_SIMULATION, label: 'large', metadata: { run: 7 } })
    const key = { 'idempotency-key': 'large' }
    const { body: job } = await send('/v1/jobs/simulate', body + PADDING, key)
    expect(job).toMatchObject({ label: 'large', metadata: { run: 7 } })
    for (const repeat of [body, PADDING + body])
      expect((await send('/v1/jobs/simulate', repeat, key)).body.id).toBe(job.id)
    expect((await send('/v1/jobs/simulate', `{}${PADDING}`, key)).body.code).toBe('IDEMPOTENCY_KEY_REUSED')
    expect((await client.wait(job)).status).toBe('succeeded')
    expect((await client.get('/v1/jobs?metadata[run]=7')).items).toMatchObject([{ id: job.id }])
  })
})

describe('a form', () => {
  test('with large options keeps them all', async () => {
    const mask = ranges(1000, reference, 20)
    const body = new FormData()
    body.append('reference', request.reference)
    body.append('treated', await openAsBlob(paths.treated), 'treated.bam')
    body.append('options', JSON.stringify({ figures: false, reactivity: { mask } }))
    const job = await client.wait((await client.call('POST', '/v1/jobs/profile/upload', { body })).body)
    const { options } = await client.summary(job)
    expect(options.mask ?? options.reactivity.mask).toEqual(mask)
  })

  test.each([
    ['utf-8', 'utf8'],
    ['iso-8859-1', 'latin1'],
    ['utf-16le', 'utf16le'],
  ] as const)('may have a field in %s', async (charset, encoding) => {
    const part = (name) =>
      `--b\r\nContent-Disposition: form-data; name="${name}"\r\nContent-Type: text/plain; charset=${charset}\r\n\r\n`
    const body = Buffer.concat([
      Buffer.from(part('options')),
      Buffer.from(JSON.stringify(request), encoding),
      Buffer.from(`\r\n${part('label')}`),
      Buffer.from('5 µM, café', encoding),
      Buffer.from('\r\n--b--\r\n'),
    ])
    const headers = { 'content-type': 'multipart/form-data; boundary=b' }
    expect((await client.call('POST', '/v1/jobs/profile/upload', { headers, body })).body.label).toBe(
      '5 µM, café',
    )
  })

  test('is refused with too much text, or too many parts', async () => {
    const submit = async (values) => {
      const body = new FormData()
      for (const value of values) body.append('formats', value)
      return (await client.call('POST', '/v1/jobs/profile/upload', { body })).body.code
    }
    expect(await submit(['x'.repeat(16_000_001)])).toBe('UPLOAD_TOO_LARGE')
    expect(await submit(Array(1001).fill('csv'))).toBe('BODY_INVALID')
  })

  test.each([
    ['small', ''],
    ['large', PADDING],
  ])('may declare a %s field as JSON', async (_, padding) => {
    const submit = (json) =>
      client.call('POST', '/v1/jobs/profile/upload', {
        headers: { 'content-type': 'multipart/form-data; boundary=b' },
        body:
          '--b\r\nContent-Disposition: form-data; name="options"\r\nContent-Type: application/json\r\n\r\n' +
          `${json}${padding}\r\n--b--\r\n`,
      })
    const options = JSON.stringify({ ...request, label: 'é' })
    expect((await submit(options)).body.label).toBe('é')
    expect((await submit(JSON.stringify(options))).body.label).toBe('é')
    expect((await submit('{')).body.code).toBe('BODY_INVALID')
  })
})

test.runIf(process.platform === 'linux')('sandboxes have no API keys, and end with the API', async () => {
  await client.submit('profile', request)
  const { pid } = service.process
  const sandboxes = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8')
    .trim()
    .split(' ')
    .map(Number)
    .filter((child) => readFileSync(`/proc/${child}/cmdline`, 'utf8').includes('--max-old-space-size=512'))
  expect(sandboxes.length).toBeGreaterThan(0)
  for (const child of sandboxes) expect(readFileSync(`/proc/${child}/environ`, 'utf8')).not.toContain('lab:k')
  await service.process.stop()
  await until(() => !sandboxes.some(isAlive))
})
