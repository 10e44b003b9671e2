import { spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { simulateExperiment, TINY_SIMULATION, uploadExperiment } from '../support/experiment.js'
import { scratchDir } from '../support/scratch.js'
import { startService } from '../support/service.js'

let paths
beforeAll(async () => {
  paths = await simulateExperiment(scratchDir(), { reads: 4000 })
})

test('a job has its verdict, keeps its results whatever that is, and is listed by it', async () => {
  const service = await startService()
  const request = { ...(await uploadExperiment(service, paths)), preset: 'auto' }
  const submitted = await service.submit('profile', request)
  expect(submitted.verdict).toBe(null)
  const jobs = {
    pass: await service.wait(submitted),
    warn: await service.run('profile', { ...request, untreated: [] }),
    fail: await service.run('profile', { ...request, untreated: request.treated }),
  }
  expect((await service.run('simulate', TINY_SIMULATION)).verdict).toBe(null)
  for (const [verdict, job] of Object.entries(jobs)) {
    expect([job.verdict, (await service.summary(job)).verdict]).toEqual([verdict, verdict])
    expect(job.artifacts.map(({ name }) => name)).toContain('reactivity.csv')
    expect((await service.get(`/v1/jobs?verdict=${verdict}`)).items).toEqual([job])
  }
  expect((await service.get('/v1/jobs?verdict=pass&type=count')).items).toEqual([])

  // What auto chose is an ordinary request, which finds auto's counts in the cache.
  const named = await service.run('profile', { ...request, ...(await service.summary(jobs.pass)).options })
  expect((await service.summary(named)).samples.map(({ cached }) => cached)).toEqual([true, true])
  expect(await service.artifact(named, 'reactivity.csv')).toEqual(
    await service.artifact(jobs.pass, 'reactivity.csv'),
  )
})

test('`--strict` ends with 3 on a failed experiment alone, and writes the results all the same', () => {
  const outcomeOf = (...flags) => {
    const out = scratchDir()
    const words = [
      'run',
      'profile',
      '--reference',
      paths.reference,
      '--treated',
      paths.treated,
      '--figures',
      'false',
      '--out',
      out,
    ]
    const { status, stdout } = spawnSync(process.execPath, ['dist/cli/main.js', ...words, ...flags], {
      encoding: 'utf8',
    })
    return [status, stdout.match(/Verdict: (\w+)/)[1], existsSync(join(out, 'reactivity.csv'))]
  }
  expect(outcomeOf('--untreated', paths.treated, '--strict')).toEqual([3, 'fail', true])
  expect(outcomeOf('--untreated', paths.treated)).toEqual([0, 'fail', true])
  expect(outcomeOf('--strict')).toEqual([0, 'warn', true])
})
