import { readFileSync } from 'node:fs'
import { Redis } from 'ioredis'
import { expect, test } from 'vitest'
import { readSettings, SETTINGS } from '../../src/core/settings.js'

test('a flag wins over the environment, and an empty variable is an unset one', () => {
  const settings = readSettings({ port: '1' }, { PORT: '2', HOST: '', PROBEMILL_API_KEYS: 'lims:a:b, lab:c' })
  expect(settings).toMatchObject({
    port: 1,
    host: '127.0.0.1',
    jobRetentionDays: null,
    uploadRetentionDays: null,
  })
  expect(settings.apiKeys).toEqual([
    { name: 'lims', key: 'a:b' },
    { name: 'lab', key: 'c' },
  ])
})

test.each([
  ['PORT', '80 80'],
  ['PORT', '1.5'],
  ['REDIS_URL', 'hunter2@host'],
  ['REDIS_URL', 'redis://:hunter2@host:port'],
  ['REDIS_URL', 'redis://:hunter2@'],
  ['REDIS_URL', 'redis://:hunter2@host/first'],
  ['REDIS_URL', 'redis://:hunter2'],
  ['PROBEMILL_API_KEYS', 'hunter2'],
  ['PROBEMILL_API_KEYS', 'a:hunter2,b:hunter2'],
  ['PROBEMILL_API_KEYS', ','],
  ['PROBEMILL_ALLOW_ANONYMOUS', 'no'],
  ['PROBEMILL_WEBHOOK_SECRET', 'hunter2'],
  ['PROBEMILL_WEBHOOK_HOSTS', 'https://lims.example'],
  ['PROBEMILL_WEBHOOK_HOSTS', 'lims.example'],
  ['PROBEMILL_IMPORT_DIRS', 'no/such/folder'],
  ['PROBEMILL_JOB_RETENTION_DAYS', '-1'],
])('%s=%s is refused by name, and no secret is repeated', (variable, value) => {
  expect(() => readSettings({}, { [variable]: value })).toThrow(new RegExp(`^${variable} (?!.*hunter2)`))
})

test.each([
  ['redis://:a/b@host', '', 'a/b'],
  ['redis://lab:12/34@host', 'lab', '12/34'],
  ['rediss://lab:a#b?c=@host:6380/2', 'lab', 'a#b?c='],
  ['redis://lab:1?x@host', 'lab', '1?x'],
  ['redis://:p@ss/w:rd+=@host', '', 'p@ss/w:rd+='],
  ['redis://:100%@host', '', '100%'],
  ['redis://:a%2Fb@host?connectionName=x@y', '', 'a/b'],
  ['redis://host?password=a@b', undefined, 'a@b'],
])('ioredis takes the right user and password from %s', (url, username, password) => {
  const { options } = new Redis(readSettings({}, { REDIS_URL: url }).redisUrl, { lazyConnect: true })
  expect([options.host, options.username || '', options.password]).toEqual(['host', username ?? '', password])
})

test('the operations page gives every setting with its default', () => {
  const page = readFileSync(new URL('../../docs/operations.md', import.meta.url), 'utf8')
  for (const { variable, byDefault } of Object.values(SETTINGS)) {
    const shown = byDefault && variable !== 'PROBEMILL_CONCURRENCY' ? `\`${byDefault}\`` : ''
    expect(page).toMatch(new RegExp(`^\\| \`${variable}\` +\\| ${shown}`, 'm'))
  }
})
