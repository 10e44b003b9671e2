import { createHash, randomBytes } from 'node:crypto'
import { mkdirSync, readdirSync, statSync, symlinkSync, writeFileSync } from 'node:fs'
import { request } from 'node:http'
import { join } from 'node:path'
import { Upload } from 'tus-js-client'
import { beforeAll, describe, expect, test } from 'vitest'
import { until } from '../support/processes.js'
import { scratchDir } from '../support/scratch.js'
import { startService } from '../support/service.js'

const FASTA = '>r\nACGUACGUAC\n'
const LIMIT = 2_000_000
const sha256 = (content) => createHash('sha256').update(content).digest('hex')

const outside = scratchDir()
const allowed = join(outside, 'runs')
mkdirSync(allowed)
let service

beforeAll(async () => {
  service = await startService({
    PROBEMILL_MAX_UPLOAD_MB: '2',
    PROBEMILL_IMPORT_DIRS: allowed,
    PROBEMILL_DATA_DIR: join(allowed, 'data'),
  })
})

const sendRaw = (name, body, query = '') =>
  service.call('POST', `/v1/files?name=${encodeURIComponent(name)}${query}`, { body })
function sendForm(...parts) {
  const body = new FormData()
  for (const [field, content, name] of parts)
    body.append(field, ...(name === undefined ? [content] : [new Blob([content]), name]))
  return service.call('POST', '/v1/files', { body })
}
const stored = (folder) => readdirSync(join(service.dataDir, folder))

async function expectNothingKept(send, status, code) {
  const before = stored('files')
  expect(await send()).toMatchObject({ status, body: { code } })
  expect(stored('files')).toEqual(before)
  expect(stored('tmp')).toEqual([])
}

describe('uploads', () => {
  test('a form and a raw body store the same file, told by its content', async () => {
    for (const { status, headers, body } of [
      await sendForm(['file', FASTA, 'x.bam']),
      await sendRaw('x.bam', FASTA),
    ]) {
      expect(status).toBe(201)
      expect(body).toMatchObject({
        name: 'x.bam',
        size: FASTA.length,
        sha256: sha256(FASTA),
        format: 'fasta',
        jobId: null,
      })
      expect(await service.get(headers.get('location'))).toEqual(body)
      expect((await service.call('GET', `/v1/files/${body.id}/content`)).bytes.toString()).toBe(FASTA)
    }
  })

  test.each(['application/json', 'application/x-www-form-urlencoded', 'text/plain'])(
    'a raw body of type %s is kept as it is',
    async (type) => {
      const { body } = await service.call('POST', '/v1/files?name=m', {
        body: '{ "a":1,',
        headers: { 'content-type': type },
      })
      expect(body.sha256).toBe(sha256('{ "a":1,'))
    },
  )

  test('a file of exactly the limit is kept, and one byte more is refused however it is sent', async () => {
    expect((await sendForm(['file', Buffer.alloc(LIMIT), 'a'])).body.size).toBe(LIMIT)
    const big = Buffer.alloc(LIMIT + 1)
    await expectNothingKept(() => sendRaw('a', big), 413, 'UPLOAD_TOO_LARGE')
    await expectNothingKept(() => sendForm(['file', big, 'a']), 413, 'UPLOAD_TOO_LARGE')
    await expectNothingKept(
      () => service.call('POST', '/v1/files?name=a', { body: new Blob([big, big]).stream(), duplex: 'half' }),
      413,
      'UPLOAD_TOO_LARGE',
    )
  })

  test('a checksum is checked', async () => {
    expect((await sendRaw('a', FASTA, `&sha256=${sha256(FASTA).toUpperCase()}`)).status).toBe(201)
    expect((await sendForm(['file', FASTA, 'a'], ['sha256', sha256(FASTA)])).status).toBe(201)
    await expectNothingKept(() => sendRaw('a', FASTA, `&sha256=${sha256('other')}`), 422, 'CHECKSUM_MISMATCH')
    await expectNothingKept(
      () => sendForm(['file', FASTA, 'a'], ['sha256', sha256('other')]),
      422,
      'CHECKSUM_MISMATCH',
    )
  })

  test('a malformed upload is refused', async () => {
    await expectNothingKept(() => service.call('POST', '/v1/files', { body: FASTA }), 400, 'REQUEST_INVALID')
    await expectNothingKept(
      () => sendForm(['file', FASTA, 'a'], ['file', FASTA, 'b']),
      400,
      'REQUEST_INVALID',
    )
    await expectNothingKept(() => sendForm(['file', 'reads.bam']), 400, 'REQUEST_INVALID')
    await expectNothingKept(() => sendForm(['upload', FASTA, 'a']), 400, 'UNKNOWN_FIELD')
    const cut = '--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\n>r\nACG'
    for (const type of ['multipart/form-data; boundary=b', 'multipart/form-data'])
      await expectNothingKept(
        () => service.call('POST', '/v1/files', { body: cut, headers: { 'content-type': type } }),
        400,
        'BODY_INVALID',
      )
  })

  test.each([
    ['application/octet-stream', ''],
    [
      'multipart/form-data; boundary=b',
      '--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\n',
    ],
  ])('a %s upload that the sender breaks off leaves nothing', async (type, head) => {
    const before = stored('files')
    const sending = request(`${service.url}/v1/files?name=a`, {
      method: 'POST',
      headers: { 'content-length': 1e6, 'content-type': type },
    })
    sending.on('error', () => {}).write(head + 'A'.repeat(100_000))
    await until(() => stored('tmp').length > 0)
    sending.destroy()
    await until(() => stored('tmp').length === 0)
    expect(stored('files')).toEqual(before)
  })

  test.each([
    ['../../escape.fa', 'escape.fa'],
    ['C:\\Users\\me\\ref.fa', 'ref.fa'],
    ['a\r\nSet-Cookie: x=1', 'a__Set-Cookie: x=1'],
    ['"; filename="x.html', '"; filename="x.html'],
    ['<img src=x>.html', '<img src=x>.html'],
    ['nul\0byte', 'nul_byte'],
    ['..', 'unnamed'],
    ['résumé 试验 🧬.fa', 'résumé 试验 🧬.fa'],
    [`${'x'.repeat(1000)}.fa`, `${'x'.repeat(252)}.fa`],
  ])('the name %j stays text', async (sent, kept) => {
    const { body } = await sendRaw(sent, '<html><script>1</script></html>')
    expect(body.name).toBe(kept)
    const { headers } = await service.call('GET', `/v1/files/${body.id}/content`)
    const [, encoded] = /^attachment; filename="[\w .+-]+"; filename\*=UTF-8''([\w%.!~-]+)$/.exec(
      headers.get('content-disposition'),
    )
    expect(decodeURIComponent(encoded)).toBe(kept)
    expect(headers.get('content-type')).toBe('application/octet-stream')
    expect(headers.get('set-cookie')).toBeNull()
    expect(stored(`files/${body.id}`).sort()).toEqual(['content', 'file.json', 'owner.json'])
  })

  test('a form keeps a name that is not ASCII', async () => {
    expect((await sendForm(['file', FASTA, 'dir/试验 é.fa'])).body.name).toBe('试验 é.fa')
  })
})

describe('stored files', () => {
  test('downloads honour Range and ETag', async () => {
    const path = `/v1/files/${(await sendRaw('digits', '0123456789')).body.id}/content`
    const etag = `"${sha256('0123456789')}"`
    const get = async (headers) => {
      const answer = await service.call('GET', path, { headers })
      return [
        answer.status,
        answer.headers.get('content-range'),
        answer.body?.code ?? answer.bytes.toString(),
      ]
    }
    expect(await get({ range: 'bytes=2-4' })).toEqual([206, 'bytes 2-4/10', '234'])
    expect(await get({ range: 'bytes=7-99' })).toEqual([206, 'bytes 7-9/10', '789'])
    expect(await get({ range: 'bytes=-2', 'if-range': etag })).toEqual([206, 'bytes 8-9/10', '89'])
    expect(await get({ range: 'bytes=-99' })).toEqual([206, 'bytes 0-9/10', '0123456789'])
    expect(await get({ range: 'bytes=2-4', 'if-range': '"stale"' })).toEqual([200, null, '0123456789'])
    expect(await get({ range: 'bytes=10-' })).toEqual([416, 'bytes */10', 'RANGE_NOT_SATISFIABLE'])
    expect(await get({ 'if-none-match': `"other", ${etag}` })).toEqual([304, null, ''])
    expect(await get({ range: 'bytes=2-4', 'if-match': `"other", ${etag}` })).toEqual([
      206,
      'bytes 2-4/10',
      '234',
    ])
    expect(await get({ 'if-match': '*' })).toEqual([200, null, '0123456789'])
    for (const more of [{}, { range: 'bytes=2-4' }, { 'if-none-match': etag }]) {
      for (const tag of ['"stale"', `W/${etag}`])
        expect(await get({ 'if-match': tag, ...more })).toEqual([412, null, 'PRECONDITION_FAILED'])
    }
    const head = await service.call('HEAD', path)
    expect([head.headers.get('etag'), head.headers.get('content-length')]).toEqual([etag, '10'])
  })

  test('pages list each file once, newest first, and not after it is deleted', async () => {
    const { id } = (await sendRaw('last', FASTA)).body
    const listed = []
    for (let cursor = ''; cursor !== null;) {
      const page = await service.get(`/v1/files?limit=3${cursor && `&cursor=${cursor}`}`)
      listed.push(...page.items.map((file) => file.id))
      cursor = page.nextCursor
    }
    expect(listed[0]).toBe(id)
    expect(listed.toSorted((a, b) => a.localeCompare(b))).toEqual(stored('files').sort())

    expect((await service.call('DELETE', `/v1/files/${id}`)).status).toBe(204)
    expect((await service.get('/v1/files?limit=1')).items[0].id).toBe(listed[1])
    expect(await service.call('GET', `/v1/files/${id}`)).toMatchObject({
      status: 404,
      body: { code: 'FILE_NOT_FOUND' },
    })
  })

  test('an id is never taken as a path', async () => {
    const { id } = (await sendRaw('a', FASTA)).body
    expect((await service.call('GET', `/v1/files/..%2Ffiles%2F${id}`)).status).toBe(404)
  })
})

describe('import', () => {
  const take = (path, more = {}) => service.call('POST', '/v1/files/import', { json: { path, ...more } })

  beforeAll(() => {
    mkdirSync(join(outside, 'runs-private'))
    for (const path of [
      join(allowed, 'ref.fa'),
      join(outside, 'secret.fa'),
      join(outside, 'runs-private/ref.fa'),
    ])
      writeFileSync(path, FASTA)
    symlinkSync('ref.fa', join(allowed, 'alias.fa'))
    symlinkSync(join(outside, 'secret.fa'), join(allowed, 'leak.fa'))
    symlinkSync(join(outside, 'missing.fa'), join(allowed, 'dangling.fa'))
    symlinkSync(outside, join(allowed, 'up'))
  })

  test('takes a copy of a file inside an allowed directory', async () => {
    writeFileSync(join(allowed, 'changing.fa'), FASTA)
    const { body } = await take(join(allowed, 'changing.fa'))
    writeFileSync(join(allowed, 'changing.fa'), 'changed')
    expect(body).toMatchObject({ name: 'changing.fa', format: 'fasta' })
    expect((await service.call('GET', `/v1/files/${body.id}/content`)).bytes.toString()).toBe(FASTA)
    expect((await take('alias.fa', { name: 'mine.fa', sha256: sha256(FASTA) })).body.name).toBe('mine.fa')
    await expectNothingKept(() => take('ref.fa', { sha256: sha256('other') }), 422, 'CHECKSUM_MISMATCH')
  })

  test.each([
    '../secret.fa',
    '../missing.fa',
    '../runs-private/ref.fa',
    'leak.fa',
    'dangling.fa',
    'up/secret.fa',
    'up/missing.fa',
    'data/probemill.json',
    'ref.fa\0',
  ])('refuses %j, which is not inside one', async (path) => {
    await expectNothingKept(() => take(path), 403, 'IMPORT_NOT_ALLOWED')
    await expectNothingKept(() => take(`${allowed}/${path}`), 403, 'IMPORT_NOT_ALLOWED')
  })

  test.each(['missing.fa', '.'])('says that %j is no file', (path) =>
    expectNothingKept(() => take(path), 404, 'FILE_NOT_FOUND'),
  )
})

describe('resumable uploads', () => {
  const TUS = { 'tus-resumable': '1.0.0' }
  const content = randomBytes(300_000)
  const create = (length, metadata = {}) =>
    service.call('POST', '/v1/uploads', {
      headers: {
        ...TUS,
        'upload-length': `${length}`,
        'upload-metadata': Object.entries({ filename: 'a.bin', ...metadata })
          .map(([key, value]) => `${key} ${btoa(value)}`)
          .join(),
      },
    })
  const patchHeaders = (offset) => ({
    ...TUS,
    'upload-offset': `${offset}`,
    'content-type': 'application/offset+octet-stream',
  })
  const patch = (path, offset, body) => service.call('PATCH', path, { headers: patchHeaders(offset), body })
  const offsetOf = async (path) =>
    Number((await service.call('HEAD', path, { headers: TUS })).headers.get('upload-offset'))
  const fileOf = (location) => service.call('GET', `/v1/files/${location.split('/').at(-1)}`)

  test('the tus client uploads in chunks, and the upload ends as a file', async () => {
    const url = await new Promise((resolve, reject) => {
      const metadata = { filename: '../run 7.bin', sha256: sha256(content) }
      const upload = new Upload(content, {
        endpoint: `${service.url}/v1/uploads`,
        chunkSize: 70_000,
        metadata,
        onError: reject,
        onSuccess: () => resolve(upload.url),
      })
      upload.start()
    })
    const { body } = await fileOf(url)
    expect(body).toMatchObject({ name: 'run 7.bin', sha256: sha256(content) })
    expect((await service.get('/v1/files?limit=1')).items).toEqual([body])
    await service.call('DELETE', `/v1/files/${body.id}`)
    expect((await service.call('HEAD', url, { headers: TUS })).status).toBe(404)
  })

  test.each(['is broken off', 'hangs'])('an upload resumes after its connection %s', async (fate) => {
    const path = (await create(content.length)).headers.get('location')
    const sending = request(service.url + path, {
      method: 'PATCH',
      headers: { ...patchHeaders(0), 'content-length': content.length },
    })
    sending.on('error', () => {}).write(content.subarray(0, 100_000))
    await until(() => statSync(join(service.dataDir, path.replace('/v1', ''))).size === 100_000)
    if (fate === 'is broken off') sending.destroy()

    expect(await offsetOf(path)).toBe(100_000)
    expect((await fileOf(path)).status).toBe(404)
    expect(await patch(path, 0, content)).toMatchObject({ status: 409, body: { code: 'UPLOAD_CONFLICT' } })
    expect((await patch(path, 100_000, content.subarray(100_000))).status).toBe(204)
    expect((await fileOf(path)).body.sha256).toBe(sha256(content))
    sending.destroy()
  })

  test('a client that can only POST names the method in a header', async () => {
    const path = (await create(content.length)).headers.get('location')
    const as = (method, headers = TUS, body?) =>
      service.call('POST', path, { headers: { ...headers, 'x-http-method-override': method }, body })
    expect((await as('PATCH', patchHeaders(0), content.subarray(0, 1000))).status).toBe(204)
    expect((await as('HEAD')).headers.get('upload-offset')).toBe('1000')
    expect((await as('PUT')).status).toBe(405)
    expect((await as('DELETE')).status).toBe(204)
    expect((await as('HEAD')).status).toBe(404)

    const url = await new Promise((onUrl, onError) => {
      const options = { endpoint: `${service.url}/v1/uploads`, overridePatchMethod: true, onError }
      const upload = new Upload(content, { ...options, onSuccess: () => onUrl(upload.url) })
      upload.start()
    })
    const { id, sha256: stored } = (await fileOf(url)).body
    expect(stored).toBe(sha256(content))
    // The header belongs to tus, and means nothing to any other route.
    const headers = { 'x-http-method-override': 'DELETE' }
    expect((await service.call('GET', `/v1/files/${id}`, { headers })).status).toBe(200)
  })

  test.each([{ 'tus-resumable': '0.2.2' }, { 'tus-resumable': '1.0' }, {}])(
    '%j gets 412 with the version that is spoken, and changes nothing',
    async (version) => {
      const path = (await create(3)).headers.get('location')
      const { 'tus-resumable': _, ...forPatch } = patchHeaders(0)
      for (const [method, url, headers, body] of [
        ['POST', '/v1/uploads', { 'upload-length': '3' }],
        ['PATCH', path, forPatch, 'abc'],
        ['HEAD', path],
        ['DELETE', path],
      ]) {
        const answer = await service.call(method, url, { headers: { ...headers, ...version }, body })
        expect([method, answer.status, answer.headers.get('tus-version')]).toEqual([method, 412, '1.0.0'])
      }
      expect(await offsetOf(path)).toBe(0)
      expect((await service.call('OPTIONS', '/v1/uploads', { headers: version })).status).toBe(204)
    },
  )

  test('an upload whose process died after the last byte becomes a file when the client asks', async () => {
    const path = (await create(content.length)).headers.get('location')
    writeFileSync(join(service.dataDir, path.replace('/v1', '')), content)
    expect(await offsetOf(path)).toBe(content.length)
    expect((await fileOf(path)).body.sha256).toBe(sha256(content))
  })

  test('the size limit and the checksum hold, and an upload can be abandoned', async () => {
    await expectNothingKept(() => create(LIMIT + 1), 413, 'UPLOAD_TOO_LARGE')
    const wrong = (await create(3, { sha256: sha256('abc') })).headers.get('location')
    await expectNothingKept(() => patch(wrong, 0, 'abd'), 422, 'CHECKSUM_MISMATCH')
    const abandoned = (await create(3)).headers.get('location')
    expect((await service.call('DELETE', abandoned, { headers: TUS })).status).toBe(204)
    for (const path of [wrong, abandoned])
      expect((await patch(path, 0, 'abc')).body.code).toBe('UPLOAD_NOT_FOUND')
    expect((await service.call('OPTIONS', '/v1/uploads')).headers.get('tus-max-size')).toBe(`${LIMIT}`)
  })
})
